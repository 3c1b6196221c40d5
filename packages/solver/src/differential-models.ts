import type {
  DifferentialMotion,
  MatchedPictures,
  MotionModel,
  ReadoutEstimate,
  ReadoutOptions,
} from '@rollstitch/core';
import { accelerationOf, differentialMotion, poseUnit, resolveReadout, toFlowSamples } from '@rollstitch/core/internal';
import { fitAccelerating, fitSteady, measureFlowErrors } from './differential-fit.ts';
import { solveFivePoint, type BentHomography } from './five-point.ts';
import { robustModel, type PairProblem, type RobustOptions } from './robust-fit.ts';

/** Options of {@link rsConstAcc} and {@link rsConstVel}. The readout ratio defaults to the paper's 1. */
export interface RollingShutterOptions extends RobustOptions, ReadoutOptions {}

/** The readout ratio that the paper assumes. */
export const PAPER_READOUT_RATIO = 1;

/**
 * The paper's model: a rolling-shutter differential homography under constant acceleration, from 5-point samples.
 *
 * @example
 * pairs.pipe(estimateMotion(rsConstAcc({ readoutRatio: 0.8 })));
 */
export function rsConstAcc(options: RollingShutterOptions = {}): MotionModel<DifferentialMotion> {
  const readout = resolveReadout(options, PAPER_READOUT_RATIO);
  // A global shutter sees only whole frame periods, so k has no effect.
  return robustModel(options, (pair) => differentialProblem(pair, readout, readout.ratio > 0));
}

/**
 * The paper's model at constant velocity (k = 0), from 4-point samples.
 *
 * @example
 * pairs.pipe(estimateMotion(rsConstVel({ readoutRatio: 0.8 })));
 */
export function rsConstVel(options: RollingShutterOptions = {}): MotionModel<DifferentialMotion> {
  const readout = resolveReadout(options, PAPER_READOUT_RATIO);
  return robustModel(options, (pair) => differentialProblem(pair, readout, false));
}

/**
 * The global shutter's differential homography (β = 1), from 4-point samples.
 *
 * @example
 * pairs.pipe(estimateMotion(gsDiff()));
 */
export function gsDiff(options: RobustOptions = {}): MotionModel {
  const model = rsConstVel({ ...options, readoutRatio: 0 });
  return (pair, seed) => {
    const fit = model(pair, seed);
    return fit.ok ? { ...fit, motion: { warp: fit.motion.warp } } : fit;
  };
}

function differentialProblem(
  { from, to, matches }: MatchedPictures,
  readout: ReadoutEstimate,
  accelerates: boolean,
): PairProblem<BentHomography, DifferentialMotion> | string {
  if (from.width !== to.width || from.height !== to.height) {
    return 'they differ in size, and a differential model needs consecutive frames of one camera';
  }
  const size = { width: from.width, height: from.height };
  const samples = toFlowSamples(matches, size, readout);
  const squaredUnitPx = poseUnit(size) ** 2;
  return {
    sampleSize: accelerates ? 5 : 4,
    propose: (sample) => {
      const best = accelerates ? solveFivePoint(samples, sample).at(0) : fitSteady(samples, sample);
      return best ? [best] : [];
    },
    measure: (model, indices, errors) => measureFlowErrors(samples, model, indices, errors, squaredUnitPx),
    refine: (_, inliers) => (accelerates ? fitAccelerating(samples, inliers) : fitSteady(samples, inliers)),
    toMotion: ({ h, bend }) => differentialMotion({ size, readout, homography: h, acceleration: accelerationOf(bend) }),
  };
}
