import type { AlignedPair, DifferentialMotion, Field, FramePair, HomographyMotion, Motion } from '@rollstitch/core';
import { crossValidate, type MeshOptions, type MixtureOptions, type MovingFitOptions } from '@rollstitch/field';
import { estimateMotion, gsDisc, rsConstAcc, type GsDiscOptions, type RobustOptions } from '@rollstitch/solver';
import type { OperatorFunction } from 'rxjs';
import type { MethodOptions } from '../method.ts';

/** RANSAC's threshold: a field within it is fitted to the inliers alone, as in Eqs. 2 and 16. */
const INLIER_TOLERANCE = 0.0025;

/** The paper's RANSAC draws all of its 1,000 trials, and keeps the best sample as it is. */
export function sampling({ literal }: MethodOptions): RobustOptions {
  return literal ? { confidence: 1, refine: false } : {};
}

/** Fits each pair with the paper's GS-disc. */
export function globalShutter(
  options: MethodOptions,
  variant?: GsDiscOptions,
): OperatorFunction<FramePair, AlignedPair<HomographyMotion>> {
  return estimateMotion(gsDisc({ ...sampling(options), ...variant }), options);
}

/** Fits each pair with the paper's RS-ConstAcc. */
export function rollingShutter(options: MethodOptions): OperatorFunction<FramePair, AlignedPair<DifferentialMotion>> {
  return estimateMotion(rsConstAcc({ ...options, ...sampling(options) }), options);
}

// Under `tune` every field has the same budget: six values of its one constant of smoothness, from slack to stiff.

/** For APAP and RS-APAP. */
export function movingFitSettings({ tune, literal }: MethodOptions): MovingFitOptions[] {
  return (tune ? [0.02, 0.03, 0.045, 0.07, 0.1, 0.2] : [undefined]).map((sigma) => ({
    sigma,
    tolerance: literal ? INLIER_TOLERANCE : undefined,
  }));
}

/** For the meshes, which are tuned in any case. Their authors search from 0.3 to 3. */
export function meshSettings({ tune, literal }: MethodOptions): MeshOptions[] {
  return literal && !tune ? [0.3, 0.5, 0.8, 1.2, 2, 3].map((alpha) => ({ alpha })) : [{}];
}

/** For the mixtures. */
export function mixtureSettings({ tune, readoutDirection }: MethodOptions): MixtureOptions[] {
  return (tune ? [0.001, 0.01, 0.1, 1, 10, 100] : [undefined]).map((stiffness) => ({ stiffness, readoutDirection }));
}

/** A field at its settings. With several, each pair takes the best by cross-validation. */
export function atBest<Options, In extends Motion, Out extends Motion>(
  field: (options: Options) => Field<In, Out>,
  settings: readonly Options[],
): Field<In, Out> {
  const fields = settings.map((each) => field(each));
  return fields.length > 1 ? crossValidate(fields) : fields[0];
}
