import type { FramePair, Matches } from './matches.ts';
import type { ReadoutEstimate, ReferenceScanline } from './readout.ts';
import type { Warp } from './warp.ts';

/** How the scene moved between two frames. */
export interface Motion {
  /** From the pair's `from` frame to its `to` frame. */
  readonly warp: Warp;
}

/** A motion that knows when each scanline was exposed, and so can undo the rolling shutter. */
export interface RectifyingMotion extends Motion {
  readonly readout: ReadoutEstimate;
  /** From one frame of the pair to the picture that a global shutter would have taken at its reference scanline. */
  readonly rectifyingWarp: (frame: 'from' | 'to', reference: ReferenceScanline) => Warp;
}

/** The outcome of fitting a model to a pair. A failed fit is a result, with a reason that can follow a colon. */
export type Fit<M extends Motion = Motion> =
  | { readonly ok: true; readonly motion: M; readonly inliers: Matches }
  | { readonly ok: false; readonly reason: string };

/** A pair of frames with the motion between them. */
export interface AlignedPair<M extends Motion = Motion> extends FramePair {
  readonly fit: Fit<M>;
}
