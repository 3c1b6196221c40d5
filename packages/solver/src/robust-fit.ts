import { distance, longerSide } from '@rollstitch/core';
import type { Fit, MatchedPictures, Matches, Motion, MotionModel, Warp } from '@rollstitch/core';
import { checkRange } from '@rollstitch/core/internal';
import { checkSampling, ransac, type RansacOptions, type RansacProblem } from './ransac.ts';

/** Options that every motion model takes. */
export interface RobustOptions extends Pick<RansacOptions, 'maxTrials' | 'confidence'> {
  /** The largest error of an inlier. `Infinity` fits all matches. Default 0.25% of the picture's longer side. */
  readonly thresholdPx?: number;
  /** Whether to refine on the inliers. The paper's experiments take the best sample as it is. Default true. */
  readonly refine?: boolean;
}

/** A model's view of one pair. Its errors are in pixels. */
export interface PairProblem<Model, M extends Motion> extends Omit<RansacProblem<Model>, 'count'> {
  readonly toMotion: (model: Model, inliers: Matches) => M;
}

const THRESHOLD_SHARE = 0.0025;
/** Unrelated pictures reach this many inliers by chance: a sample, a few more, and a share of the rest. */
const CHANCE_INLIERS = 10;
const CHANCE_SHARE = 0.05;
/** Inliers closer to one line than this share of the longer side say nothing about the rest of the picture. */
const MIN_SPREAD_SHARE = 0.002;
const MAX_MAGNIFICATION = 16;

/** Makes a motion model of a RANSAC problem: what the models share in options, and in telling a fit from chance. */
export function robustModel<Model, M extends Motion>(
  options: RobustOptions,
  pose: (pair: MatchedPictures) => PairProblem<Model, M> | string,
): MotionModel<M> {
  const { thresholdPx, maxTrials, confidence, refine = true } = options;
  if (thresholdPx !== undefined) checkRange('thresholdPx', thresholdPx, 0);
  checkSampling(options);
  return (pair, seed) => {
    const matches = pair.matches.filter(({ x1, y1, x2, y2 }) => Number.isFinite(x1 + y1 + x2 + y2));
    const count = matches.length;
    const needed = Math.ceil(CHANCE_INLIERS + CHANCE_SHARE * count);
    if (count < needed) return failure(`only ${count} ${count === 1 ? 'point was' : 'points were'} matched`);
    const problem = pose({ from: pair.from, to: pair.to, matches });
    if (typeof problem === 'string') return failure(problem);

    const threshold = thresholdPx ?? THRESHOLD_SHARE * longerSide(pair.to);
    const consensus = ransac(
      { ...problem, count, refine: refine ? problem.refine : undefined },
      { threshold, maxTrials, confidence, seed },
    );
    if (!consensus || consensus.inliers.length < needed) {
      return failure(`only ${consensus?.inliers.length ?? 0} of ${count} matches agree on one motion`);
    }
    let next = 0;
    const inliers = matches.filter((_, i) => i === consensus.inliers[next] && ++next > 0);
    if (spreadOf(inliers) < MIN_SPREAD_SHARE * longerSide(pair.from)) return failure('the matches lie along one line');
    const motion = problem.toMotion(consensus.model, inliers);
    if (!isPlausible(motion.warp, inliers)) return failure('the matches fit no motion that a camera can make');
    return { ok: true, motion, inliers };
  };
}

function failure(reason: string): Fit<never> {
  return { ok: false, reason };
}

/** The standard deviation of the points in the first picture, across the line that fits them best. */
function spreadOf({ coordinates: c, length }: Matches): number {
  let [x, y, xx, xy, yy] = [0, 0, 0, 0, 0];
  for (let i = 0; i < c.length; i += 4) {
    x += c[i] / length;
    y += c[i + 1] / length;
  }
  for (let i = 0; i < c.length; i += 4) {
    xx += (c[i] - x) ** 2;
    xy += (c[i] - x) * (c[i + 1] - y);
    yy += (c[i + 1] - y) ** 2;
  }
  return Math.sqrt(Math.max(xx + yy - Math.hypot(xx - yy, 2 * xy), 0) / (2 * length));
}

/** Whether the warp neither mirrors nor crushes the picture at most of a few inliers. */
function isPlausible({ forward }: Warp, inliers: Matches): boolean {
  const probes = [0.1, 0.3, 0.5, 0.7, 0.9].map((share) => inliers.at(Math.floor(share * inliers.length)));
  const sound = probes.filter(({ x1: x, y1: y }) => {
    const [here, right, below] = [forward({ x, y }), forward({ x: x + 1, y }), forward({ x, y: y + 1 })];
    const area = (right.x - here.x) * (below.y - here.y) - (right.y - here.y) * (below.x - here.x);
    const stretch = Math.max(distance(right, here), distance(below, here));
    return stretch < MAX_MAGNIFICATION && area > stretch / MAX_MAGNIFICATION;
  });
  return sound.length > probes.length / 2;
}
