import type { ReferenceScanline } from '@rollstitch/core';
import { Option } from 'commander';
import type { CommandSpec } from '../command.ts';
import {
  choiceOption,
  footageOptions,
  listOption,
  literalOption,
  METHOD_NAMES,
  outputOptions,
  valueOption,
} from '../options.ts';
import type { FootageFlags, OutputFlags } from '../options.ts';
import { parseInteger, parsePath } from '../values.ts';

/** The flags of `rollstitch compare`. */
export interface CompareFlags extends OutputFlags, FootageFlags {
  readonly methods?: readonly string[];
  readonly truth?: string;
  readonly reference?: ReferenceScanline;
  readonly maxPairs?: number;
  readonly samples?: number;
  readonly tune?: boolean;
}

/** `rollstitch compare`. */
export const COMPARE: CommandSpec = {
  name: 'compare',
  summary: 'score methods side by side on the same footage',
  description:
    'Gives every method the same matches, and scores how well it aligns each pair of frames. ' +
    'Prints a table, and writes report.html with plots and pictures, results.json, summary.csv and pairs.csv. ' +
    'A folder laid out as Carla-RS, Fastec-RS or BS-RSC is rectified and scored as that benchmark is.',
  inputs: 'required',
  options: [
    ...outputOptions('folder', 'where to write the report'),
    listOption('-m, --methods <names>', `some of ${METHOD_NAMES} (default: all)`, (text) =>
      text.split(/[\s,]+/).filter(Boolean),
    ),
    valueOption(
      '--truth <path>',
      'the same frames from a global shutter, to score rectification by PSNR and SSIM',
      parsePath,
    ),
    choiceOption('--reference <scanline>', 'whose moment the truth shows', ['middle', 'first']),
    valueOption(
      '--max-pairs <count>',
      'a longer clip is scored on stretches spread over it (default: 300)',
      parseInteger(1, 1e6),
    ),
    valueOption(
      '--samples <count>',
      'on how many pairs and frames pixels are scored (default: 40)',
      parseInteger(1, 1e6),
    ),
    literalOption(),
    new Option('--tune', 'let every field choose its smoothness for each pair, as the meshes do'),
    ...footageOptions(),
  ],
  examples: [
    'compare walk.mp4 -o report/',
    'compare walk.mp4 -o report/ --methods gs-disc,apap,rs-apap --readout 0.5',
    'compare sample/clip.mp4 -o report/ --truth sample/truth.mp4',
    'compare BSRSC/test -o report/ --methods auto,rs-apap',
  ],
};
