import type { RectifyClipOptions } from '@rollstitch/pipeline';
import type { CommandSpec } from '../command.ts';
import {
  choiceOption,
  footageOptions,
  literalOption,
  maskOption,
  methodOption,
  outputOptions,
  valueOption,
} from '../options.ts';
import type { FootageFlags, OutputFlags } from '../options.ts';
import { parseShare, parseZoom } from '../values.ts';

/** The flags of `rollstitch rectify`. */
export interface RectifyFlags
  extends OutputFlags, FootageFlags, Pick<RectifyClipOptions, 'reference' | 'border' | 'stabilize' | 'maxZoom'> {
  readonly method?: string;
}

/** `rollstitch rectify`. */
export const RECTIFY: CommandSpec = {
  name: 'rectify',
  summary: 'remove the skew and wobble of a rolling shutter from a clip',
  description:
    'Redraws every frame as a global shutter would have taken it. ' +
    'The frames keep their size, count and timing, and a video keeps its sound.',
  inputs: 'required',
  options: [
    ...outputOptions('path', 'a video (such as .mp4, .mov, .mkv or .webm), or a folder for PNG files (out/)'),
    valueOption('--stabilize [strength]', "also smooth the camera's path, from 0 to 1", parseShare).preset('0.5'),
    valueOption(
      '--max-zoom <factor>',
      'the most that --stabilize (default: 1.15) or --border crop (default: 1.25) may magnify',
      parseZoom,
    ),
    choiceOption('--border <name>', 'what stands where a frame saw nothing', ['fill', 'crop', 'black']),
    choiceOption('--reference <scanline>', 'whose moment a frame shows', ['middle', 'first']),
    maskOption(),
    methodOption(),
    literalOption(),
    ...footageOptions(),
  ],
  examples: [
    'rectify walk.mp4 -o steady.mp4 --stabilize',
    'rectify walk.mp4 -o straight.mp4 --readout 16ms',
    'rectify frames/ -o rectified/ --method rs-apap --readout 0.45',
  ],
};
