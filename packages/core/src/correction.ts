import type { Frame } from './frame.ts';
import type { Placement } from './layout.ts';
import type { ReadoutEstimate } from './readout.ts';
import type { Warp } from './warp.ts';

/** The warps that draw one rectified frame, on a canvas of the frame's own size and orientation. */
export interface CorrectionWarps {
  /** From the frame to its rectified picture. */
  readonly warp: Warp;
  /** Frames near in time, placed on the same picture to fill what the frame did not see. The best comes first. */
  readonly neighbours: readonly Placement[];
}

/** How to rectify one frame. */
export interface Correction extends CorrectionWarps {
  readonly frame: Frame;
  readonly readout: ReadoutEstimate;
  /** Whether the footage said too little here, so that the motion was bridged or the frame is passed through. */
  readonly weak: boolean;
  /**
   * Finer warps, where the pixels have more to tell than the tracks. They are too large to keep for a whole clip,
   * so they are worked out when the frame is drawn.
   */
  readonly refine?: (signal?: AbortSignal) => Promise<CorrectionWarps>;
}

/** A frame whose pixels are rectified as they are loaded. */
export interface RectifiedFrame extends Frame {
  readonly correction: Correction;
}
