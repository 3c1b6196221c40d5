import { findConsensus, NormalEquations } from '@rollstitch/math';
import { flowAlong, opticsOf, POSE_SIZE, TURN_SIZE, writeFlowMatrix, type CameraPose } from '../flow.ts';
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
const UNKNOWNS = Int32Array.from({ length: POSE_SIZE }, (_, k) => k);
const system = new NormalEquations(POSE_SIZE);
const b = new Float64Array(2 * POSE_SIZE);
const rows = [b.subarray(0, POSE_SIZE), b.subarray(POSE_SIZE)];

/** The motion that most of the tracks at the positions `among` share to within `tolerance`, if there is one. */
export function findDominantMotion(
  tracks: Tracks,
  among: readonly number[],
  tolerance: number,
): MotionLayer | undefined {
  const fit = (chosen: Int32Array, rigidity: number): CameraPose | undefined => {
    system.clear();
    for (const i of chosen) {
      const at = 4 * among[i];
      writeFlowMatrix(OPTICS, 1, tracks[at], tracks[at + 1], b);
      system.addEquation(UNKNOWNS, rows[0], tracks[at + 2]);
      system.addEquation(UNKNOWNS, rows[1], tracks[at + 3]);
    }
    for (let k = TURN_SIZE; k < POSE_SIZE; k++) system.add(k, k, rigidity);
    return system.solve();
  };
  const consensus = findConsensus<CameraPose>(
    {
      count: Math.min(among.length, SAMPLED_TRACKS),
      sampleSize: 3,
      propose: (sample) => [fit(sample, RIGIDITY.ofSample)].filter((change) => change !== undefined),
      refine: (_, inliers) => fit(inliers, RIGIDITY.ofInliers),
      measure: (change, chosen, squares) => {
        for (let i = 0; i < chosen.length; i++) squares[i] = squaredError(tracks, 4 * among[chosen[i]], change);
      },
    },
    { threshold: tolerance, maxTrials: MOST_TRIALS },
  );
  if (!consensus || consensus.inliers.length < FEWEST_INLIERS) return undefined;
  const squares = new Float32Array(tracks.length / 4);
  for (let i = 0; i < squares.length; i++) squares[i] = squaredError(tracks, 4 * i, consensus.model);
  return { change: consensus.model, squares };
}

function squaredError(tracks: Tracks, at: number, change: CameraPose): number {
  writeFlowMatrix(OPTICS, 1, tracks[at], tracks[at + 1], b);
  return (flowAlong(0, b, change) - tracks[at + 2]) ** 2 + (flowAlong(1, b, change) - tracks[at + 3]) ** 2;
}
