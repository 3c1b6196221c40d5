import type { CommandSpec } from '../command.ts';
import { footageOptions, maskOption } from '../options.ts';

/** `rollstitch analyze`. */
export const ANALYZE: CommandSpec = {
  name: 'analyze',
  summary: "measure a clip's readout, distortion and motion",
  description:
    'Tells the readout of the camera, how large the distortion is, and which frames are too weak to track. ' +
    'To measure a camera, film a few seconds of a distant, detailed scene while shaking it on purpose.',
  inputs: 'required',
  options: [maskOption(), ...footageOptions()],
  examples: ['analyze walk.mp4', 'analyze walk.mp4 --from 0:01 --json'],
};
