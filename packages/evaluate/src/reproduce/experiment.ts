import type { Axis, Chart } from '../report/chart.ts';

/** The figure that each method reaches in one random configuration. NaN where it fails. */
export type Measure = (value: number, seed: number) => Readonly<Record<string, number>>;

/** One plot still to be measured: a quantity swept over some values. */
export interface Sweep {
  /** Names its file, and lets claims find it. */
  readonly id: string;
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly values: readonly number[];
  readonly measure: Measure;
}

/** A measured plot. Each point is the mean over the configurations in which its method gave a result. */
export interface Panel extends Chart {
  readonly id: string;
  readonly title: string;
  /** The fits behind the plot, and those of them that failed. */
  readonly fitCount: number;
  readonly failureCount: number;
}

/** Plots that belong together. */
export interface Figure<Plot = Panel> {
  readonly title: string;
  readonly caption: string;
  readonly panels: readonly Plot[];
}

/** From `first` to `last` in `count` equal steps. */
export function steps(first: number, last: number, count: number): number[] {
  return Array.from({ length: count + 1 }, (_, i) => Number((first + ((last - first) * i) / count).toFixed(10)));
}
