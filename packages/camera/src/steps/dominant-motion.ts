import { findConsensus, NormalEquations } from '@rollstitch/math';
import { MATRIX_SIZE, opticsOf, POSE_SIZE, TURN_SIZE, writeFlowMatrices, type CameraPose } from '../flow.ts';
import { USUAL_LENS } from '../lens.ts';
import type { Tracks } from './tracks.ts';

/** One motion that many of a pair's tracks share, as if the shutter were global and the lens the usual one. */
export interface MotionLayer {
  readonly change: CameraPose;
  /** Each track's squared distance from it, in half sides. */
  readonly squares: Float32Array;
}

/** More tracks cost time and tell nothing new of a rough motion. */
const SAMPLED_TRACKS = 120;
const MOST_TRIALS = 80;
/** Fewer tracks than this may well agree by chance. */
const FEWEST_INLIERS = 8;
/** What travel costs, beside one track's error. It keeps a sample from bending to hold two things that move apart. */
const RIGIDITY = { ofSample: 0.02, ofInliers: 2e-3 };

const OPTICS = opticsOf(USUAL_LENS);
const system = new NormalEquations(POSE_SIZE);
const row = new Float64Array(POSE_SIZE);
/** What each sampled track adds to the system's matrix and right side. The many fits need only sum these. */
const matrixTerms = new Float64Array(SAMPLED_TRACKS * system.matrix.length);
const rightTerms = new Float64Array(SAMPLED_TRACKS * POSE_SIZE);
/** The flow matrices of the tracks in hand. */
let matrices = new Float32Array();

/** The motion that most of the tracks at the positions `among` share to within `tolerance`, if there is one. */
export function findDominantMotion(
  tracks: Tracks,
  among: readonly number[],
  tolerance: number,
): MotionLayer | undefined {
  const length = (MATRIX_SIZE * tracks.length) / 4;
  if (matrices.length < length) matrices = new Float32Array(length);
  writeFlowMatrices(OPTICS, 1, tracks, matrices.subarray(0, length));
  const sampled = Int32Array.from(among.slice(0, SAMPLED_TRACKS));
  sampled.forEach((track, i) => writeTerms(tracks, track, i));
  const consensus = findConsensus<CameraPose>(
    {
      count: sampled.length,
      sampleSize: 3,
      propose: (sample) => [fit(sample, RIGIDITY.ofSample)].filter((change) => change !== undefined),
      refine: (_, inliers) => fit(inliers, RIGIDITY.ofInliers),
      measure: (change, chosen, squares) => {
        for (let i = 0; i < chosen.length; i++) squares[i] = squaredError(tracks, sampled[chosen[i]], change);
      },
    },
    { threshold: tolerance, maxTrials: MOST_TRIALS },
  );
  if (!consensus || consensus.inliers.length < FEWEST_INLIERS) return undefined;
  const squares = new Float32Array(tracks.length / 4);
  for (let i = 0; i < squares.length; i++) squares[i] = squaredError(tracks, i, consensus.model);
  return { change: consensus.model, squares };
}

function writeTerms(tracks: Tracks, track: number, place: number): void {
  system.clear();
  for (let axis = 0, at = MATRIX_SIZE * track; axis < 2; axis++) {
    for (let k = 0; k < POSE_SIZE; k++) row[k] = matrices[at++];
    system.addRow(row, tracks[4 * track + 2 + axis]);
  }
  matrixTerms.set(system.matrix, place * system.matrix.length);
  rightTerms.set(system.rightSide, place * POSE_SIZE);
}

function fit(chosen: Int32Array, rigidity: number): CameraPose | undefined {
  sumTerms(matrixTerms, chosen, system.matrix);
  sumTerms(rightTerms, chosen, system.rightSide);
  for (let k = TURN_SIZE; k < POSE_SIZE; k++) system.add(k, k, rigidity);
  return system.solve();
}

function sumTerms(terms: Float64Array, chosen: Int32Array, sums: Float64Array): void {
  const { length } = sums;
  for (let k = 0; k < length; k++) {
    let sum = 0;
    for (let i = 0; i < chosen.length; i++) sum += terms[length * chosen[i] + k];
    sums[k] = sum;
  }
}

function squaredError(tracks: Tracks, track: number, change: CameraPose): number {
  let x = -tracks[4 * track + 2];
  let y = -tracks[4 * track + 3];
  for (let k = 0, at = MATRIX_SIZE * track; k < POSE_SIZE; k++, at++) {
    x += matrices[at] * change[k];
    y += matrices[at + POSE_SIZE] * change[k];
  }
  return x * x + y * y;
}
