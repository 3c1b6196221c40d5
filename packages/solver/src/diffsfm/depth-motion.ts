import { createGrid, longerSide, Matches, median } from '@rollstitch/core';
import type { Fit, PointMap, ReadoutEstimate, RectifyingMotion, Size } from '@rollstitch/core';
import { contains, differentialMotion, flowOf, poseUnit, toFlowSamples } from '@rollstitch/core/internal';
import type { FlowSamples } from '@rollstitch/core/internal';
import { fitLinear } from '../differential-fit.ts';
import { ransac, type Consensus } from '../ransac.ts';
import { epipolarProblem, errorOf, rigidFlow, type EgoMotion } from './epipolar.ts';

/** The dense flow of a pair, and what is known of the camera. */
export interface FlowingPair {
  readonly size: Size;
  /** Where each pixel of the first frame is in the second. */
  readonly transfer: PointMap;
  /** The distance in pixels over which the flow can change. */
  readonly spacing: number;
  readonly readout: ReadoutEstimate;
  readonly focalPx: number;
}

/** RANSAC sees the flow on a lattice with this many cells along the longer side. */
const SAMPLE_CELLS = 40;
const THRESHOLD_SHARE = 0.0005;
const MAX_TRIALS = 200;
/**
 * With a free depth for each pixel, lens distortion or a wrong focal length easily passes for an acceleration, and that
 * ruins the rectification. So one is believed only if the camera keeps its direction, and if at most this share of a
 * steady motion's error is left.
 */
const ACCELERATION_GAIN = 0.1;

/** Fits the camera's motion to a dense flow, then gives each pixel the depth that best explains its own flow. */
export function fitDepthMotion(pair: FlowingPair, seed: number): Fit<RectifyingMotion> {
  const { size, readout, focalPx, spacing } = pair;
  const lattice = matchesOnGrid(pair, longerSide(size) / SAMPLE_CELLS).filter(
    ({ x1, y1, x2, y2 }) => contains(size, { x: x1, y: y1 }) && contains(size, { x: x2, y: y2 }),
  );
  const consensus = fitEgoMotion(calibrate(lattice, pair), pair, seed);
  if (!consensus) return { ok: false, reason: 'the flow fits no motion of a camera' };

  // The flow is split into its best homography and a rest, because that part alone continues beyond the picture.
  const homography = fitLinear(toFlowSamples(lattice, size, readout), consensus.inliers)?.h ?? new Float64Array(8);
  const globalFlow = flowOf(homography, size);
  const samples = calibrate(matchesOnGrid(pair, spacing), pair);
  let next = 0;
  const localFlow = createGrid(size, spacing, (vertex) => {
    const rigid = rigidFlow(samples, next++, consensus.model);
    const global = globalFlow(vertex);
    return { x: focalPx * rigid.x - global.x || 0, y: focalPx * rigid.y - global.y || 0 };
  });
  const motion = differentialMotion({
    size,
    readout,
    homography,
    acceleration: consensus.model.k,
    localFlow,
  });
  return { ok: true, motion, inliers: Matches.from(Array.from(consensus.inliers, (i) => lattice.at(i))) };
}

function fitEgoMotion(
  samples: FlowSamples,
  { size, readout, focalPx }: FlowingPair,
  seed: number,
): Consensus<EgoMotion> | undefined {
  const threshold = THRESHOLD_SHARE * longerSide(size);
  const [steady, accelerating] = [false, true].map((accelerates) =>
    ransac(epipolarProblem(samples, focalPx, accelerates), { threshold, maxTrials: MAX_TRIALS, seed }),
  );
  if (!steady || !accelerating) return steady ?? accelerating;
  const typicalError = ({ model }: Consensus<EgoMotion>): number =>
    median(samples.x.map((_, i) => Math.abs(errorOf(samples, i, model))));
  const turnsBack = accelerating.model.k * (1 + readout.ratio) < -1;
  return !turnsBack && typicalError(accelerating) < ACCELERATION_GAIN * typicalError(steady) ? accelerating : steady;
}

/** The match of each vertex of `createGrid(size, spacing)`. */
function matchesOnGrid({ size, transfer }: FlowingPair, spacing: number): Matches {
  const { columns, rows } = createGrid(size, spacing);
  const coordinates = new Float64Array(4 * columns * rows);
  for (let i = 0; i < columns * rows; i++) {
    const vertex = { x: (i % columns) * spacing, y: Math.floor(i / columns) * spacing };
    const { x, y } = transfer(vertex);
    coordinates.set([vertex.x, vertex.y, x, y], 4 * i);
  }
  return new Matches(coordinates);
}

/** Samples in focal lengths. */
function calibrate(matches: Matches, { size, readout, focalPx }: FlowingPair): FlowSamples {
  const samples = toFlowSamples(matches, size, readout);
  const scale = poseUnit(size) / focalPx;
  for (const lengths of [samples.x, samples.y, samples.u, samples.v]) {
    for (let i = 0; i < lengths.length; i++) lengths[i] *= scale;
  }
  return samples;
}
