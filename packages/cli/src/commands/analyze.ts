import { Option } from 'commander';
import type { CommandSpec } from '../command.ts';
import {
  footageOptions,
  lensOption,
  maskOption,
  valueOption,
  type FootageFlags,
  type OutputFlags,
} from '../options.ts';
import { parsePath } from '../values.ts';

/** The flags of `rollstitch analyze`. */
export interface AnalyzeFlags extends FootageFlags, Partial<OutputFlags> {}

/** `rollstitch analyze`. */
export const ANALYZE: CommandSpec = {
  name: 'analyze',
  summary: "measure a clip's readout, lens and motion, and save them",
  description:
    'Tells the readout and the lens of the camera, how large the distortion is, and which frames are too weak to track. ' +
    'To measure a camera, film a few seconds of a distant, detailed scene while shaking it on purpose.',
  inputs: 'required',
  options: [
    valueOption('-o, --output <file>', 'save the motion as .json, for --motion and for other programs', parsePath),
    new Option('-f, --force', 'replace an existing output'),
    maskOption(),
    lensOption(),
    ...footageOptions(),
  ],
  examples: ['analyze walk.mp4', 'analyze proxy.mp4 -o walk.json', 'analyze walk.mp4 --from 0:01 --json'],
};
