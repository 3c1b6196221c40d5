import type { Size } from './geometry.ts';
import type { Matches } from './matches.ts';
import type { Matrix3 } from '@rollstitch/math';
import type { Fit, Motion } from './motion.ts';

/** All that a two-view model needs of a pair of frames. */
export interface MatchedPictures {
  readonly from: Size;
  readonly to: Size;
  readonly matches: Matches;
}

/** Fits one motion to the matches of a pair, some of which are wrong. `seed` (default 0) seeds the sampling. */
export type MotionModel<M extends Motion = Motion> = (pair: MatchedPictures, seed?: number) => Fit<M>;

/** Lets a pair's motion vary over the picture. */
export type Field<In extends Motion, Out extends Motion = Motion> = (pair: MatchedPictures, motion: In) => Fit<Out>;

/** The motion of a global-shutter camera that turns, or that sees a plane. */
export interface HomographyMotion extends Motion {
  /** In pixels, signed so that the matched points have a positive depth. */
  readonly homography: Matrix3;
}

/** The length that thresholds and scales are shares of. */
export function longerSide({ width, height }: Size): number {
  return Math.max(width, height);
}
