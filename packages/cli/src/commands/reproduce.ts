import type { CommandSpec } from '../command.ts';
import { outputOptions, seedOption, valueOption, type OutputFlags } from '../options.ts';
import { parseInteger } from '../values.ts';

/** The flags of `rollstitch reproduce`. */
export interface ReproduceFlags extends OutputFlags {
  readonly configurations?: number;
  readonly seed?: number;
}

/** `rollstitch reproduce`. */
export const REPRODUCE: CommandSpec = {
  name: 'reproduce',
  summary: "run the paper's synthetic experiments",
  description:
    'Runs the synthetic experiments of Zhuang and Tran (ECCV 2020), and two that the paper does not show. ' +
    'Prints whether each claim holds, and writes report.html, each plot as SVG, results.json and results.csv.',
  inputs: 'none',
  options: [
    ...outputOptions('folder', 'where to write the report'),
    valueOption('--configurations <count>', 'random scenes behind each point (default: 100)', parseInteger(1, 100_000)),
    seedOption(),
  ],
  examples: ['reproduce -o paper/', 'reproduce -o quick/ --configurations 10'],
};
