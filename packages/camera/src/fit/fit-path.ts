import { clamp, median, type Readout } from '@rollstitch/core';
import { cauchyLoss, minimise, NormalEquations } from '@rollstitch/math';
import { POSE_SIZE, type Optics } from '../flow.ts';
import { withKernel, type CameraKernel } from '../kernel.ts';
import { LAYERS, type Curves, type Layer } from '../path.ts';
import { NOISE } from '../steps/tracks.ts';
import { BANDS, sortIntoBands, type Bands } from './bands.ts';
import type { Link } from './link.ts';
import { applyStencil, forEachPenalty, PERIOD_MEAN, priorOf, type Term } from './prior.ts';
import { addTracks, LENS_SIZE, moveOptics } from './track-equations.ts';
import { LoadedLink, tabulate, type TrackErrors } from './track-errors.ts';
import { numberUnknowns, pathOf, type UnknownCurve } from './unknowns.ts';

/** Consecutive links. */
export type Stretch = readonly Link[];

/** What is taken as known while a path is fitted. */
export interface CameraModel {
  readonly optics: Optics;
  readonly readout: Readout;
  readonly vibrates: boolean;
}

/** The standard deviations of the curvature, d₁ and d₂ about the model's, before any track is seen. */
export type LensPrior = readonly [curvature: number, d1: number, d2: number];

/** Paths, and how well they explain the tracks. */
export interface PathFit {
  readonly optics: Optics;
  /** The standard error of a fitted curvature, as far as noise goes. */
  readonly curvatureError: number;
  /** One for each stretch. */
  readonly paths: readonly Curves[];
  /** The stretches, with the errors that are left. */
  readonly stretches: readonly Stretch[];
  /** The cost of each link of each stretch, with the prior's share over its time. */
  readonly costs: () => number[][];
}

interface State {
  readonly round: number;
  readonly values: Float64Array;
  readonly optics: Optics;
}

/** The tracks of each link in all rounds but the last. They need only find the outliers; more would cost time. */
const SCOUTING_TRACKS = 120;
/** A few links share this many instead. With fewer the prior outweighs them, and good tracks are taken for outliers. */
const SCOUTING_TOTAL = 1200;
/** Rounds before a vibration's tones are learnt. The first still weighs the tracks as if there were none. */
const BLIND_ROUNDS = 2;
/** Parallax and the lens err alike in every frame, so against the lens's prior any number of tracks count as this many. */
const INDEPENDENT_TRACKS = 300;
const NOISE_LOSS = cauchyLoss(NOISE);
/** Within these limits of d₁ and d₂ a lens does not fold the picture. */
const DISTORTION_LIMITS = [
  [-0.9, 0.15],
  [-0.2, 0.03],
];

/**
 * Fits a path to each stretch by iteratively reweighted least squares, starting from the links' own errors.
 * With a `lensPrior`, one lens for all of them is fitted too, by Gauss-Newton.
 */
export function fitPaths(
  stretches: readonly Stretch[],
  model: CameraModel,
  rounds: number,
  lensPrior?: LensPrior,
): PathFit {
  return withKernel((kernel) => fitInKernel(kernel, stretches, model, rounds, lensPrior));
}

function fitInKernel(
  kernel: CameraKernel,
  stretches: readonly Stretch[],
  model: CameraModel,
  rounds: number,
  lensPrior?: LensPrior,
): PathFit {
  const { readout, vibrates } = model;
  const layers: Layer[] = vibrates ? ['turn', 'travel', 'vibration'] : ['turn', 'travel'];
  let lensColumn = 0;
  const curves = stretches.map((links) => {
    const numbered = numberUnknowns(layers, [links[0].startTime, links[links.length - 1].endTime], lensColumn);
    lensColumn = numbered.nextColumn;
    return numbered.curves;
  });
  const shared = lensPrior ? [{ column: lensColumn, first: POSE_SIZE, size: LENS_SIZE, share: 1 }] : [];
  const bandCount = Math.max(1, Math.ceil(readout.ratio * (vibrates ? BANDS.vibrating : BANDS.calm)));
  const loaded = stretches.map((links) => links.map((link) => new LoadedLink(kernel, link, readout)));
  const bands = stretches.flatMap((links, s) =>
    links.map((link) => sortIntoBands(kernel, link, curves[s], readout, bandCount, shared)),
  );
  const system = createSystem(lensColumn + (lensPrior?.length ?? 0), curves.flat(), bands);
  let variance = 0;
  let priors: Term[][][] = [];
  const penalise = (s: number, visit: Parameters<typeof forEachPenalty>[3]): void =>
    curves[s].forEach((curve, c) => forEachPenalty(curve, priors[s][c], stretches[s], visit));

  const linearise = ({ round, values, optics }: State): void => {
    priors = curves.map((ofStretch, s) =>
      ofStretch.map((curve) => priorOf(curve, stretches[s].length, round >= BLIND_ROUNDS ? values : undefined)),
    );
    addTracks(kernel, system, loaded.flat(), bands, lensPrior && round > 0 ? optics : undefined);
    stretches.forEach((_, s) =>
      penalise(s, (columns, stencil, weight) =>
        system.addEquation(columns, stencil, -applyStencil(columns, stencil, values), weight),
      ),
    );
    if (!lensPrior) return;
    variance = varianceOf(loaded.flat());
    const [now, usual] = [optics, model.optics].map(({ curvature, distortion: [d1 = 0, d2 = 0] }) => [
      curvature,
      d1,
      d2,
    ]);
    lensPrior.forEach((spread, k) =>
      system.addEquation([lensColumn + k], [1], usual[k] - now[k], variance / spread ** 2),
    );
  };
  const scouts = Math.max(SCOUTING_TRACKS * (vibrates ? 2 : 1), Math.floor(SCOUTING_TOTAL / stretches.flat().length));
  const stateAt = (round: number, values: Float64Array, optics: Optics): State => {
    const most = round < rounds - 1 ? scouts : Infinity;
    loaded.forEach((links, s) =>
      kernel.scoped(() => {
        const table = tabulate(kernel, round > 0 ? pathOf(curves[s], values) : undefined);
        for (const each of links) {
          each.measure(table, optics, most);
          if (round === 0) each.squares.set(each.link.squares.subarray(0, most));
        }
      }),
    );
    return { round, values, optics };
  };
  const move = ({ round, values, optics }: State, step: Float64Array): State => {
    const moved = lensPrior ? withinLimits(moveOptics(optics, step.subarray(lensColumn))) : optics;
    return stateAt(
      round + 1,
      values.map((value, i) => value + step[i]),
      moved,
    );
  };
  const start = stateAt(0, new Float64Array(system.size), model.optics);
  const { values, optics } = minimise({ system, linearise, move }, start, rounds);
  const fitted = loaded.map((links) => links.map(({ link, squares }) => ({ ...link, squares: squares.slice() })));

  return {
    optics,
    curvatureError: lensPrior ? Math.sqrt(variance * system.varianceOf(lensColumn)) : 0,
    paths: curves.map((ofStretch) => pathOf(ofStretch, values)),
    stretches: fitted,
    costs: () =>
      fitted.map((links, s) => {
        const costs = links.map(({ squares }) => costOf(squares));
        penalise(s, (columns, stencil, weight, link) => {
          costs[link] += weight * applyStencil(columns, stencil, values) ** 2;
        });
        return costs;
      }),
  };
}

function costOf(squares: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < squares.length; i++) sum += NOISE_LOSS.cost(squares[i]);
  return sum;
}

/** A band just wide enough for the tracks and the prior. Unknowns after those of the curves have full rows. */
function createSystem(size: number, curves: readonly UnknownCurve[], bands: readonly Bands[]): NormalEquations {
  const firstColumn = new Int32Array(size);
  for (const { layer, columns } of curves) {
    columns.forEach((column, i) =>
      firstColumn.fill(
        columns[Math.max(i - (layer === 'vibration' ? PERIOD_MEAN.length - 1 : 3), 0)],
        column,
        column + LAYERS[layer].size,
      ),
    );
  }
  for (const blocks of bands.flatMap((link) => link.blocks)) {
    const least = blocks.reduce((column, block) => Math.min(column, block.column), size);
    for (const { column, size: length } of blocks) {
      for (let row = column; row < column + length; row++) firstColumn[row] = Math.min(firstColumn[row], least);
    }
  }
  return new NormalEquations(size, (row) => firstColumn[row]);
}

/** The variance of one equation, grown so that all of them together weigh as the independent ones would. */
function varianceOf(measured: readonly TrackErrors[]): number {
  const tracked = measured.filter(({ squares }) => squares.length > 0);
  const usual = clamp(
    median(tracked.map(({ squares }) => median(squares.subarray(0, 32)))),
    (NOISE / 20) ** 2,
    NOISE ** 2,
  );
  return usual * Math.max(1, tracked.reduce((count, { squares }) => count + squares.length, 0) / INDEPENDENT_TRACKS);
}

function withinLimits(optics: Optics): Optics {
  const distortion = optics.distortion.map((d, k) => clamp(d, DISTORTION_LIMITS[k][0], DISTORTION_LIMITS[k][1]));
  return { ...optics, distortion };
}
