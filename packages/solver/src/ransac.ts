import { checkRange, checkWhole } from '@rollstitch/core/internal';
import { findConsensus, type Consensus, type RansacOptions, type RansacProblem } from '@rollstitch/math';

export type { Consensus, RansacOptions, RansacProblem };

/** Throws `invalid-option` unless the sampling options make sense. */
export function checkSampling({ maxTrials = 1, confidence = 1 }: Partial<RansacOptions>): void {
  checkWhole('maxTrials', maxTrials, 1);
  checkRange('confidence', confidence, 0, 1);
}

/**
 * RANSAC for a model of your own: `findConsensus` of `@rollstitch/math`, with its options checked.
 *
 * @example
 * const line = ransac({ count: points.length, sampleSize: 2, propose, measure, refine }, { threshold: 1.5 });
 */
export function ransac<Model>(problem: RansacProblem<Model>, options: RansacOptions): Consensus<Model> | undefined {
  checkRange('threshold', options.threshold, 0);
  checkSampling(options);
  return findConsensus(problem, options);
}
