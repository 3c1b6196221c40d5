import type { ArrangeOptions, MakePanoramaOptions } from '@rollstitch/pipeline';
import { Option } from 'commander';
import type { CommandSpec } from '../command.ts';
import {
  choiceOption,
  footageOptions,
  lensOption,
  listOption,
  literalOption,
  maskOption,
  methodOption,
  motionOption,
  outputOptions,
  stripMetadataOption,
  valueOption,
} from '../options.ts';
import type { FootageFlags, OutputFlags } from '../options.ts';
import { parseAngle, parseCrop, parseDirection, parseFrames, parseInteger, type FrameRange } from '../values.ts';

/** The flags of `rollstitch stitch`. */
export interface StitchFlags extends OutputFlags, FootageFlags {
  readonly method?: string;
  readonly stripMetadata?: boolean;
  readonly projection?: ArrangeOptions['projection'];
  readonly level?: number;
  readonly centre?: ArrangeOptions['centre'];
  readonly rectify: boolean;
  readonly crop?: MakePanoramaOptions['crop'];
  readonly maxSide?: number;
  readonly removeMovers?: boolean;
  readonly pin?: readonly FrameRange[];
  readonly exclude?: readonly FrameRange[];
}

/** `rollstitch stitch`. */
export const STITCH: CommandSpec = {
  name: 'stitch',
  summary: 'make a panorama from a video or from photos',
  description:
    'Makes a panorama from a hand-held sweep, a travelling shot or a set of photos, ' +
    'and removes the distortion of the rolling shutter on the way.',
  inputs: 'required',
  options: [
    ...outputOptions(
      'path',
      'the panorama (.jpg, .png, .webp, .tif or .avif), or a folder/ for every one that the input holds',
    ),
    choiceOption('--projection <name>', 'the surface to draw on', [
      'auto',
      'plane',
      'cylindrical',
      'spherical',
      'transverse',
    ]),
    valueOption('--level <degrees>', 'turn the scene clockwise from its automatic level', parseAngle),
    valueOption('--centre <yaw,pitch>', "move the projection's centre right and up, in degrees", parseDirection),
    valueOption(
      '--crop <area>',
      'clean, to fill in no gap, or the part to keep of what --no-crop gives: 3000x800+120+40',
      parseCrop,
    ),
    new Option('--no-crop', 'keep the ragged edge, with transparency around it'),
    valueOption('--max-side <pixels>', 'scale the file down to this along its longer side', parseInteger(1, 1e9)),
    new Option('--remove-movers', 'keep only what stands still'),
    new Option('--no-rectify', 'leave the distortion of the rolling shutter in'),
    listOption('--pin <frames>', 'frames that must be drawn, counted from 0: 7 or 3,10-20', parseFrames),
    listOption('--exclude <frames>', 'frames that must not be drawn', parseFrames),
    stripMetadataOption(),
    maskOption(),
    lensOption(),
    motionOption(),
    methodOption(),
    literalOption(),
    ...footageOptions(),
  ],
  examples: [
    'stitch sweep.mp4 -o pano.jpg',
    'stitch photos/ -o pano.png --no-crop',
    'stitch holiday/ -o panoramas/',
    'stitch sweep.mp4 -o pano.jpg --from 0:02 --exclude 90-110 --force',
  ],
};
