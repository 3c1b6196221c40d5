import { findName } from '@rollstitch/core';
import type { WriteVideoOptions } from '@rollstitch/io';
import type { RectifyClipOptions } from '@rollstitch/pipeline';
import { Option } from 'commander';
import type { CommandSpec } from '../command.ts';
import {
  choiceOption,
  footageOptions,
  lensOption,
  literalOption,
  maskOption,
  methodOption,
  motionOption,
  outputOptions,
  stripMetadataOption,
  valueOption,
} from '../options.ts';
import type { FootageFlags, OutputFlags } from '../options.ts';
import { parseInteger, parseSteadying, parseZoom } from '../values.ts';

/** The flags of `rollstitch rectify`. */
export interface RectifyFlags
  extends OutputFlags, FootageFlags, Pick<RectifyClipOptions, 'reference' | 'border' | 'maxZoom'> {
  readonly stabilize?: number | 'lock';
  readonly method?: string;
  readonly codec?: WriteVideoOptions['codec'];
  readonly quality?: number;
  readonly sdr?: boolean;
  readonly stripMetadata?: boolean;
}

const CODECS = ['h264', 'hevc', 'av1', 'vp9', 'prores', 'ffv1'];

/** `rollstitch rectify`. */
export const RECTIFY: CommandSpec = {
  name: 'rectify',
  summary: 'remove the skew and wobble of a rolling shutter from a clip',
  description:
    'Redraws every frame as a global shutter would have taken it. ' +
    'The frames keep their size, count and timing, and a video keeps its depth, colours, tracks and tags.',
  inputs: 'required',
  options: [
    ...outputOptions('path', 'a video (such as .mp4, .mov, .mkv or .webm), or a folder for PNG files (out/)'),
    valueOption(
      '--stabilize [strength]',
      "also smooth the camera's path, from 0 to 1; lock holds the view still",
      parseSteadying,
    ).preset('0.5'),
    valueOption(
      '--max-zoom <factor>',
      'the most that --stabilize (default: 1.15, or 1.5 to lock) or --border crop (default: 1.25) may magnify',
      parseZoom,
    ),
    choiceOption('--border <name>', 'what stands where a frame saw nothing', ['fill', 'crop', 'black']),
    choiceOption('--reference <scanline>', 'whose moment a frame shows', ['middle', 'first']),
    valueOption(
      '--codec <name>',
      `${CODECS.join(', ')} (default: h264, or vp9 in WebM; for HDR and more than 8 bits, one that holds them)`,
      (text, flag) => findName(flag, text, CODECS),
    ),
    valueOption(
      '--quality <number>',
      'from 0 to 100; higher is more faithful and larger (default: 75)',
      parseInteger(0, 100),
    ),
    new Option('--sdr', 'write 8-bit SDR, tone-mapped if the footage is HDR'),
    stripMetadataOption(),
    maskOption(),
    lensOption(),
    motionOption(),
    methodOption(),
    literalOption(),
    ...footageOptions(),
  ],
  examples: [
    'rectify walk.mp4 -o steady.mp4 --stabilize',
    'rectify view.mp4 -o still.mp4 --stabilize lock',
    'rectify walk.mp4 -o straight.mp4 --readout 16ms',
    'rectify hdr.mov -o for-editing.mov --codec prores',
    'rectify frames/ -o rectified/ --method rs-apap --readout 0.45',
  ],
};
