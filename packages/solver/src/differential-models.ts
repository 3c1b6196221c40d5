import type { DifferentialMotion, MotionModel, ReadoutEstimate, ReadoutOptions } from '@rollstitch/core';
import {
  differentialMotion,
  poseUnit,
  resolveReadout,
  toFlowSamples,
  type FlowSamples,
} from '@rollstitch/core/internal';
import { fitConstAcc, fitLinear, flowError } from './differential-fit.ts';
import { solveFivePoint, type RsHomography } from './five-point.ts';
import { robustModel, type RobustOptions } from './robust-fit.ts';

/** Options of {@link rsConstAcc} and {@link rsConstVel}. The readout ratio defaults to the paper's 1. */
export interface RollingShutterOptions extends RobustOptions, ReadoutOptions {}

/** The readout ratio that the paper assumes. */
export const PAPER_READOUT_RATIO = 1;

/**
 * The global shutter's differential homography (Eqs. 3 and 4), from 4-point samples: Eq. 11 with β = 1.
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

/**
 * The paper's model (Eq. 11): a rolling-shutter differential homography under constant acceleration, from 5-point samples.
 *
 * @example
 * pairs.pipe(estimateMotion(rsConstAcc({ readoutRatio: 0.8 })));
 */
export function rsConstAcc(
  options: RollingShutterOptions & {
    /** Whether refining pulls k toward 0. The paper leaves it free. Default true. */
    readonly accelerationPrior?: boolean;
  } = {},
): MotionModel<DifferentialMotion> {
  const readout = resolveReadout(options, PAPER_READOUT_RATIO);
  // A global shutter sees only whole frame periods, so k has no effect.
  if (readout.ratio === 0) return rsConstVel(options);
  return differentialModel(options, readout, {
    sampleSize: 5,
    solve: (samples, sample) => solveFivePoint(samples, sample).at(0),
    refine: (samples, inliers) => fitConstAcc(samples, inliers, options.accelerationPrior ?? true),
  });
}

/**
 * The paper's model at constant velocity (k = 0), from 4-point samples.
 *
 * @example
 * pairs.pipe(estimateMotion(rsConstVel({ readoutRatio: 0.8 })));
 */
export function rsConstVel(options: RollingShutterOptions = {}): MotionModel<DifferentialMotion> {
  const readout = resolveReadout(options, PAPER_READOUT_RATIO);
  return differentialModel(options, readout, { sampleSize: 4, solve: fitLinear, refine: fitLinear });
}

type Solver = (samples: FlowSamples, indices: Int32Array) => RsHomography | undefined;

function differentialModel(
  options: RobustOptions,
  readout: ReadoutEstimate,
  { sampleSize, solve, refine }: { sampleSize: number; solve: Solver; refine: Solver },
): MotionModel<DifferentialMotion> {
  return robustModel<RsHomography, DifferentialMotion>(options, ({ from, to, matches }) => {
    if (from.width !== to.width || from.height !== to.height) {
      return 'they differ in size, and a differential model needs consecutive frames of one camera';
    }
    const size = { width: from.width, height: from.height };
    const samples = toFlowSamples(matches, size, readout);
    const squaredUnitPx = poseUnit(size) ** 2;
    let last: { inliers: Int32Array; model?: RsHomography } | undefined;
    return {
      sampleSize,
      propose: (sample) => {
        const model = solve(samples, sample);
        return model ? [model] : [];
      },
      measure: (model, indices, squaredErrors) => {
        for (let i = 0; i < indices.length; i++) {
          const { x, y } = flowError(samples, indices[i], model);
          squaredErrors[i] = squaredUnitPx * (x * x + y * y);
        }
      },
      refine: (_, inliers) => {
        // The fit depends on the inliers alone, and RANSAC comes back to the same ones.
        const isKnown =
          last?.inliers.length === inliers.length && last.inliers.every((index, i) => index === inliers[i]);
        if (!last || !isKnown) last = { inliers, model: refine(samples, inliers) };
        return last.model;
      },
      toMotion: ({ h, k }) => differentialMotion({ size, readout, homography: h, acceleration: k }),
    };
  });
}
