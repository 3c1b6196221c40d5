import type { ClipMotion } from './clip-motion.ts';
import type { Frame } from './frame.ts';
import type { Placement } from './layout.ts';
import type { Matches } from './matches.ts';
import type { Pose } from './pose.ts';
import type { ReadoutEstimate, ScanClock } from './readout.ts';
import type { VectorGrid } from './vector-grid.ts';
import { composeWarps, type Warp } from './warp.ts';

/** The warps that draw one rectified frame, on a canvas of the frame's own size and orientation. */
export interface CorrectionWarps {
  /** From the frame to its rectified picture. */
  readonly warp: Warp;
  /**
   * Frames near in time, placed on the same picture to fill what the frame did not see. The best comes first.
   * Our stages work them out on each read, since those of an hour's frames would fill the memory.
   */
  readonly neighbours: readonly Placement[];
  /** Frames that are aligned so closely that they are mixed in all over the picture, one after another. */
  readonly blends?: readonly BlendedFrame[];
}

/** A second view of what a frame shows. Mixing it in averages noise and aliasing. */
export interface BlendedFrame {
  readonly frame: Frame;
  /** From the pixels of the frame being rectified to this one's. */
  readonly flow: VectorGrid;
  /** For each vertex of `flow`, how far the picture moves toward this frame's, from 0 to 1. */
  readonly shares: Float32Array;
}

/** How to rectify one frame. */
export interface Correction extends CorrectionWarps {
  readonly frame: Frame;
  readonly readout: ReadoutEstimate;
  /** Whether the footage said too little here, so that the motion was bridged or the frame is passed through. */
  readonly weak: boolean;
  /** By how much stabilising magnifies the picture. The warps include it. */
  readonly zoom?: number;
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

/** A frame near the one being rectified, with the evidence that ties the two. */
export interface Neighbour extends Placement {
  /** When its pixels were exposed, in frame periods after the moment that the rectified picture shows. */
  readonly clock: ScanClock;
  /** Whether it was taken before the frame being rectified. */
  readonly earlier: boolean;
  /** The tracks from the earlier frame to the later. Only adjacent frames have them, and not all of a long clip. */
  readonly matches?: Matches;
  /** How far all but 2% of those tracks stay within the camera's motion, in pixels. It outlasts the tracks. */
  readonly parallaxPx?: number;
}

/** A correction that comes from the camera's trajectory, with what later stages need to build on it. */
export interface TrajectoryCorrection extends Correction {
  /** When the frame's pixels were exposed, in frame periods after the moment that the rectified picture shows. */
  readonly clock: ScanClock;
  readonly neighbours: readonly Neighbour[];
  /** Where the camera's motion has carried the scene by that moment, since the start of the shot. */
  readonly pose: Pose;
  /** How fast `pose` changes, per frame period. */
  readonly velocity: Pose;
  /** Whether a new shot, and so a new trajectory, starts here. */
  readonly startsShot: boolean;
  /** Whether the frame repeats the one before, and with it its correction. */
  readonly repeated: boolean;
  /** The estimate that the correction is a view of. */
  readonly motion?: ClipMotion;
}

/** A correction whose picture goes on through another warp, such as a zoom. It is still resampled once. */
export function followCorrection(correction: Correction, next: Warp): Correction {
  const { frame, readout, weak, zoom, refine } = correction;
  const follow = ({ frame, warp }: Placement): Placement => ({ frame, warp: composeWarps(warp, next) });
  const refined = async (signal?: AbortSignal): Promise<CorrectionWarps> => {
    const { warp, neighbours, blends } = (await refine?.(signal)) ?? correction;
    return { warp: composeWarps(warp, next), neighbours: neighbours.map(follow), ...(blends && { blends }) };
  };
  return {
    frame,
    readout,
    weak,
    warp: composeWarps(correction.warp, next),
    get neighbours() {
      return correction.neighbours.map(follow);
    },
    ...(correction.blends && { blends: correction.blends }),
    ...(zoom !== undefined && { zoom }),
    ...(refine && { refine: refined }),
  };
}
