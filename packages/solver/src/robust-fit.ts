import {
  longerSide,
  type Fit,
  type MatchedPictures,
  type Matches,
  type Motion,
  type MotionModel,
} from '@rollstitch/core';
import { checkRange } from '@rollstitch/core/internal';
import { findConsensus, type RansacOptions, type RansacProblem } from '@rollstitch/math';
import { areCollinear, fewestInliers, isPlausible } from './degeneracy.ts';
import { checkSampling } from './ransac.ts';

/** Options that every motion model takes. */
export interface RobustOptions extends Pick<RansacOptions, 'maxTrials' | 'confidence'> {
  /** The largest error of an inlier. `Infinity` fits all matches. Default 0.25% of the picture's longer side. */
  readonly thresholdPx?: number;
  /** Whether to refine on the inliers. The paper's experiments take the best sample as it is. Default true. */
  readonly refine?: boolean;
}

/** What a model gives RANSAC for one pair, with errors in pixels, and how the best of its parameters become a motion. */
export interface PairProblem<Model, M extends Motion> extends Omit<RansacProblem<Model>, 'count'> {
  readonly toMotion: (model: Model, inliers: Matches) => M;
}

/** The default threshold, as a share of the longer side. Wider keeps more parallax, and lets it pull on the model. */
const THRESHOLD_SHARE = 0.0025;

/**
 * Makes a motion model that runs RANSAC on each pair, and fails with a reason where the result cannot be trusted.
 *
 * @param problemOf The model's problem for a pair, or why it has none.
 */
export function robustModel<Model, M extends Motion>(
  options: RobustOptions,
  problemOf: (pair: MatchedPictures) => PairProblem<Model, M> | string,
): MotionModel<M> {
  const { thresholdPx, maxTrials, confidence, refine = true } = options;
  if (thresholdPx !== undefined) checkRange('thresholdPx', thresholdPx, 0);
  checkSampling(options);

  return ({ from, to, matches: given }, seed) => {
    const matches = given.filter(({ x1, y1, x2, y2 }) => Number.isFinite(x1 + y1 + x2 + y2));
    const count = matches.length;
    if (count < fewestInliers(count))
      return failure(`only ${count} ${count === 1 ? 'point was' : 'points were'} matched`);
    const problem = problemOf({ from, to, matches });
    if (typeof problem === 'string') return failure(problem);

    const consensus = findConsensus(
      { ...problem, count, refine: refine ? problem.refine : undefined },
      { threshold: thresholdPx ?? THRESHOLD_SHARE * longerSide(to), maxTrials, confidence, seed },
    );
    if (!consensus || consensus.inliers.length < fewestInliers(count)) {
      return failure(`only ${consensus?.inliers.length ?? 0} of ${count} matches agree on one motion`);
    }

    const isInlier = new Uint8Array(count);
    for (const index of consensus.inliers) isInlier[index] = 1;
    const inliers = matches.filter((_, index) => isInlier[index] === 1);
    if (areCollinear(inliers, from)) return failure('the matches lie along one line');
    const motion = problem.toMotion(consensus.model, inliers);
    if (!isPlausible(motion.warp, inliers)) return failure('the matches fit no motion that a camera can make');
    return { ok: true, motion, inliers };
  };
}

function failure(reason: string): Fit<never> {
  return { ok: false, reason };
}
