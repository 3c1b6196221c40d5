import { mean, type Reporting } from '@rollstitch/core';
import { checkRange } from '@rollstitch/core/internal';
import { from, map, toArray, type Observable } from 'rxjs';
import { paced } from '../pacing.ts';
import { accelerationFigure, configurationFigure, variantsFigure } from './alignment.ts';
import { judgeClaims, type Claim } from './claims.ts';
import { crowdingFigure } from './crowding.ts';
import type { Figure, Panel, Sweep } from './experiment.ts';
import { rectificationFigure } from './rectification.ts';

/** Options of {@link reproducePaper}. */
export interface ReproducePaperOptions extends Pick<Reporting, 'onProgress'> {
  /** The random planes and directions of motion behind each point of a plot. Default 100, as in the paper. */
  readonly configurations?: number;
  /** Default 0. */
  readonly seed?: number;
}

/** The paper's synthetic experiments as measured, and what they say of its claims. */
export interface Reproduction {
  readonly configurations: number;
  readonly seed: number;
  readonly claims: readonly Claim[];
  readonly figures: readonly Figure[];
}

/** What each method reached in each configuration, at one value of a sweep. */
interface Measurement {
  readonly sweep: Sweep;
  readonly value: number;
  readonly results: readonly Readonly<Record<string, number>>[];
}

/**
 * Runs the synthetic experiments of Zhuang and Tran, and two more: on rectification, and on crowded keypoints.
 *
 * @example
 * const { claims } = await lastValueFrom(reproducePaper({ configurations: 10 }));
 */
export function reproducePaper({
  configurations = 100,
  seed = 0,
  onProgress,
}: ReproducePaperOptions = {}): Observable<Reproduction> {
  checkRange('configurations', configurations, 1, 1e5);
  const plans = [
    configurationFigure(),
    variantsFigure(),
    accelerationFigure(),
    rectificationFigure(),
    crowdingFigure(),
  ];
  const jobs = plans.flatMap(({ panels }) =>
    panels.flatMap((sweep) => sweep.values.map((value) => ({ sweep, value }))),
  );
  // Every point of every plot sees the same configurations, so that the curves are smooth.
  const seeds = Array.from(
    { length: configurations },
    (_, i) => Math.imul(seed + 1, 0x2c1b3c6d) ^ Math.imul(i, 0x297a2d39),
  );
  return from(jobs).pipe(
    paced(),
    map(({ sweep, value }, i): Measurement => {
      const results = seeds.map((each) => sweep.measure(value, each));
      onProgress?.({ step: 'measuring', done: i + 1, total: jobs.length });
      return { sweep, value, results };
    }),
    toArray(),
    map((measurements) => {
      const figures = plans.map((plan) => ({
        ...plan,
        panels: plan.panels.map((sweep) => panelOf(sweep, measurements)),
      }));
      return { configurations: seeds.length, seed, claims: judgeClaims(figures), figures };
    }),
  );
}

function panelOf(sweep: Sweep, measurements: readonly Measurement[]): Panel {
  const { id, title, x, y } = sweep;
  const own = measurements.filter((measurement) => measurement.sweep === sweep);
  const series = Object.keys(own[0].results[0]).map((name) => ({
    name,
    points: own.map(({ value, results }) => ({
      x: value,
      y: mean(results.map((result) => result[name]).filter(Number.isFinite)),
    })),
  }));
  const fits = own.flatMap(({ results }) => results.flatMap((result) => Object.values(result)));
  return {
    id,
    title,
    x,
    y,
    series,
    fitCount: fits.length,
    failureCount: fits.filter((fit) => !Number.isFinite(fit)).length,
  };
}
