// What the workers hand to the page: plain data, which outlives a worker that is stopped.
import type {
  ClipMotion,
  Frame,
  FrameMap,
  GreyPicture,
  Point,
  Progress,
  Projection,
  ReadoutEstimate,
  Rect,
  RgbaPicture,
  Size,
} from '@rollstitch/core';
import type { MethodScore } from '@rollstitch/evaluate';
import type { Seam } from './seams.ts';

/** A picture at full size, and then halved again and again. */
export type Pyramid = readonly RgbaPicture[];

/** What a worker tells while it works. */
export type News =
  | { readonly progress: Progress }
  | { readonly preview: ImageBitmap }
  | { readonly thumbnail: ImageBitmap; readonly index: number }
  | { readonly shifts: readonly Shift[] };

/** How far the scene moves into a frame, in pixels as displayed. */
export interface Shift extends Point {
  readonly index: number;
}

/** A frame of the video as displayed, and perhaps smaller. */
export interface Still {
  readonly index: number;
  readonly before: ImageBitmap;
  /** Absent until the clip is analysed, and for a method that cannot rectify. */
  readonly after?: ImageBitmap;
  /** The outline of what `after` shows, in shares of the sides of `before`. */
  readonly kept?: readonly Point[];
  /** What correcting had to say beyond the analysis, such as that the view could not be locked. */
  readonly warnings?: readonly string[];
}

/** A frame pair with indices in place of its frames. Whatever else the matcher put on the pair comes along. */
export interface PackedPair {
  readonly from: number;
  readonly to: number;
  readonly coordinates: Float32Array | Float64Array;
}

/** The matches of a clip. */
export interface Tracks {
  readonly pairs: readonly PackedPair[];
  /** By index, the masks of the frames in which burnt-in text was found. Many share one picture. */
  readonly graphics: ReadonlyMap<number, { readonly mask: GreyPicture; readonly burntIn: GreyPicture }>;
  /** That of a motion file. The pairs then have no matches. */
  readonly motion?: ClipMotion;
  /** Whether the frames follow each other in time, as those of a video do and photos do not. */
  readonly isSequence: boolean;
  readonly warnings: readonly string[];
}

/** Where a frame's centre lies on a panorama, and where a step of one pixel to its right leads from there. */
export interface Anchor extends Point {
  readonly step: Point;
}

/** A panorama, ready to show and to save. */
export interface Stitched extends Size {
  readonly pyramid: Pyramid;
  readonly projection: Projection;
  /** The size of the whole canvas, before any crop. */
  readonly canvas: Size;
  /** Pixels to the radian. Absent for a camera that travels. */
  readonly focalPx?: number;
  readonly frameMap?: FrameMap;
  readonly readout?: ReadoutEstimate;
  /** In rising order: the frames that the layout offered, and those of them that show. */
  readonly placedFrames: readonly number[];
  readonly usedFrames: readonly number[];
  /** Their tags, for the saved file. */
  readonly sources: readonly Pick<Frame, 'exif'>[];
  /** By frame index. */
  readonly anchors: ReadonlyMap<number, Anchor>;
  readonly warnings: readonly string[];
}

/** One frame as displayed, with what can be drawn over it. Lines are lists of points. */
export interface FrameView {
  readonly pyramid: Pyramid;
  readonly matches: readonly (readonly Point[])[];
  readonly mesh: readonly (readonly Point[])[];
}

/** A frame before and after its warp. */
export interface FrameDetail {
  readonly before: FrameView;
  /** Rectified, or else as it lies in the panorama. Absent if neither is to be had. */
  readonly after?: FrameView & { readonly isRectified: boolean };
}

/** One of several panoramas that an input holds. */
export interface Offer {
  /** The indices of the frames that it would draw. */
  readonly frames: readonly number[];
  readonly thumbnail: ImageBitmap;
}

/** How well a method aligns two frames, or why it cannot. The error is NaN if they have no matches. */
export type Score =
  | { readonly ok: true; readonly errorPx: number; readonly nccRmse: number; readonly overlay: Pyramid }
  | { readonly ok: false; readonly reason: string };

/** Two methods at one seam. */
export interface Duel {
  readonly seam: Seam;
  readonly scores: readonly [own: Score, rival: Score];
  /** The square of the overlays in which they differ most. */
  readonly spot?: Rect;
}

/** Every method's scores, and the files of `rollstitch compare` by name. */
export interface Ranking {
  readonly methods: readonly Omit<MethodScore, 'pairs'>[];
  readonly pairCount: number;
  readonly files: Readonly<Record<string, string>>;
}

/** An encoded file. */
export interface Encoded {
  /** Absent if it went straight to the disk. */
  readonly blob?: Blob;
  readonly warnings: readonly string[];
}
