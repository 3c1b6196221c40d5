import { centreOf, median, scanClock, scanTime, type Matches, type Readout, type Size } from '@rollstitch/core';
import { poseUnit } from '@rollstitch/core/internal';
import { coveringKnots, type Knots } from '@rollstitch/math';
import { addPrior, createMotionPrior, priorCosts } from './motion-prior.ts';
import type { SplinePath } from './spline-path.ts';
import { addTracks, createEquations, squaredResiduals, type TimedTracks } from './track-equations.ts';

/** Shake changes direction within a frame; three knots a frame follow it. */
export const KNOTS_PER_FRAME = 3;

/** Tracking noise and small model errors, in pose units: half a pixel at 720p. */
export const NOISE = 0.5 / 640;

/** The tracks between two exposures. Times are those of their first scanlines, in frame periods. */
export interface Link {
  readonly startTime: number;
  readonly endTime: number;
  readonly matches: Matches;
  /** For each track, its squared distance from the camera's motion as far as that is known, in pose units. */
  readonly residuals: Float64Array;
}

/** A path, and how well it explains the tracks. */
export interface PathFit {
  readonly path: SplinePath;
  /** The links with their residuals under this path. */
  readonly links: readonly Link[];
  /** The cost of each link, the prior's share over its time included. */
  readonly costs: () => number[];
}

/**
 * Fits one spline to consecutive links by iteratively reweighted least squares, starting from their residuals.
 * The path's time 0 is that of the links. It covers whole frame periods, so any two fits share their knots.
 */
export function fitPath(links: readonly Link[], size: Size, readout: Readout, rounds: number): PathFit {
  const start = Math.floor(links[0].startTime);
  const knots = coveringKnots(start, links[links.length - 1].endTime + 1, 1 / KNOTS_PER_FRAME);
  const tracks = links.map((link) => timeTracks(link, size, readout));
  const prior = createMotionPrior(trackedControls(knots, links), links.length);
  const equations = createEquations(knots, tracks);
  const residuals = links.map((link) => link.residuals.slice());
  let path: SplinePath = { knots, controls: new Float64Array(equations.size) };

  for (let round = 0; round < rounds; round++) {
    equations.clear();
    addPrior(equations, prior);
    tracks.forEach((timed, i) => addTracks(equations, knots, timed, robustWeights(residuals[i])));
    path = { knots, controls: equations.solve() ?? path.controls };
    tracks.forEach((timed, i) => squaredResiduals(path, timed, residuals[i]));
  }

  const costs = (): number[] => {
    const ofPrior = priorCosts(path, prior);
    return links.map(({ startTime }, i) => {
      const from = i === 0 ? 0 : controlNear(knots, startTime);
      const to = i === links.length - 1 ? knots.count : controlNear(knots, links[i + 1].startTime);
      const ofTracks = residuals[i].reduce((sum, r2) => sum + NOISE ** 2 * Math.log1p(r2 / NOISE ** 2), 0);
      return ofPrior.subarray(from, to).reduce((sum, cost) => sum + cost, ofTracks);
    });
  };
  return { path, links: links.map((link, i) => ({ ...link, residuals: residuals[i] })), costs };
}

/**
 * Cauchy weights. Their scale follows the link's typical residual down to the noise, so that a rough start discards
 * only what moves differently from most of the picture, and a link that fits badly as a whole yields to the prior.
 */
function robustWeights(squared: Float64Array): Float64Array {
  const squaredScale = Math.max(NOISE ** 2, median(squared));
  return squared.map((r2) => NOISE ** 2 / (squaredScale + r2));
}

function timeTracks({ startTime, endTime, matches }: Link, size: Size, readout: Readout): TimedTracks {
  const count = matches.length;
  const storage = new Float64Array(6 * count);
  const [midX, midY, flowX, flowY, starts, ends] = [0, 1, 2, 3, 4, 5].map((k) =>
    storage.subarray(k * count, (k + 1) * count),
  );
  const centre = centreOf(size);
  const unit = poseUnit(size);
  const clock = scanClock(readout, size);
  for (let i = 0; i < count; i++) {
    const { x1, y1, x2, y2 } = matches.at(i);
    midX[i] = ((x1 + x2) / 2 - centre.x) / unit;
    midY[i] = ((y1 + y2) / 2 - centre.y) / unit;
    flowX[i] = (x2 - x1) / unit;
    flowY[i] = (y2 - y1) / unit;
    starts[i] = startTime + scanTime(clock, { x: x1, y: y1 });
    ends[i] = endTime + scanTime(clock, { x: x2, y: y2 });
  }
  return { count, midX, midY, flowX, flowY, startTime: starts, endTime: ends };
}

/** Marks the controls from the start of each tracked link to the end of its second frame. */
function trackedControls(knots: Knots, links: readonly Link[]): boolean[] {
  const tracked = new Array<boolean>(knots.count).fill(false);
  for (const { startTime, endTime, matches } of links) {
    if (matches.length > 0) tracked.fill(true, controlNear(knots, startTime), controlNear(knots, endTime + 1) + 4);
  }
  return tracked;
}

function controlNear({ start, spacing }: Knots, time: number): number {
  return Math.round((time - start) / spacing);
}
