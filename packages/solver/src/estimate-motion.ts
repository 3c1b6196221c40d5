import type { AlignedPair, FramePair, Motion, MotionModel } from '@rollstitch/core';
import { map, type OperatorFunction } from 'rxjs';

/** Options of {@link estimateMotion}. */
export interface EstimateMotionOptions {
  /** Seeds the random sampling. Default 0. */
  readonly seed?: number;
}

/**
 * Fits a model to each pair. A pair that it cannot fit goes on with the reason, for later stages to judge.
 *
 * @example
 * frames.pipe(trackCorners(), estimateMotion(rsConstAcc()));
 */
export function estimateMotion<M extends Motion>(
  model: MotionModel<M>,
  { seed = 0 }: EstimateMotionOptions = {},
): OperatorFunction<FramePair, AlignedPair<M>> {
  return map((pair) => ({ ...pair, fit: model(pair, seed) }));
}
