import {
  accelerationOf,
  contains,
  createGrid,
  differentialMotion,
  longerSide,
  Matches,
  poseUnit,
  toFlowSamples,
} from '@rollstitch/core';
import type { Fit, FlowSamples, PointMap, ReadoutEstimate, RectifyingMotion, Size } from '@rollstitch/core';
import { ransac } from '../ransac.ts';
import { epipolarProblem, travelFlow, turnFlow } from './epipolar.ts';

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

/** Fits the camera's motion to a dense flow, then gives each pixel the depth that best explains its own flow. */
export function fitDepthMotion(pair: FlowingPair, seed: number): Fit<RectifyingMotion> {
  const { size, readout, focalPx, spacing } = pair;
  const lattice = matchesOnGrid(pair, longerSide(size) / SAMPLE_CELLS).filter(
    ({ x1, y1, x2, y2 }) => contains(size, { x: x1, y: y1 }) && contains(size, { x: x2, y: y2 }),
  );
  const threshold = THRESHOLD_SHARE * longerSide(size);
  const consensus = ransac(epipolarProblem(calibrate(lattice, pair), focalPx), {
    threshold,
    maxTrials: MAX_TRIALS,
    seed,
  });
  if (!consensus) return { ok: false, reason: 'the flow fits no motion of a camera' };
  const { travel, turn, bend } = consensus.model;

  const { x, y, u, v, span, bow } = calibrate(matchesOnGrid(pair, spacing), pair);
  const localFlow = createGrid(size, spacing);
  for (let i = 0; i < x.length; i++) {
    const beta = span[i] + bend * bow[i];
    const line = travelFlow(travel, x[i], y[i]);
    const turned = turnFlow(turn, x[i], y[i]);
    const along = (u[i] / beta - turned.x) * line.x + (v[i] / beta - turned.y) * line.y;
    const inverseDepth = along / (line.x * line.x + line.y * line.y);
    if (!Number.isFinite(inverseDepth)) continue;
    localFlow.vectors[2 * i] = focalPx * inverseDepth * line.x;
    localFlow.vectors[2 * i + 1] = focalPx * inverseDepth * line.y;
  }

  const focal = focalPx / poseUnit(size);
  const [pitch, yaw, roll] = turn;
  const homography = Float64Array.of(0, roll, -yaw * focal, -roll, 0, pitch * focal, yaw / focal, -pitch / focal);
  const motion = differentialMotion({ size, readout, homography, acceleration: accelerationOf(bend), localFlow });
  return { ok: true, motion, inliers: Matches.from(Array.from(consensus.inliers, (i) => lattice.at(i))) };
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
