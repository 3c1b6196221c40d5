// What the workers hand to the page: plain data, which outlives a worker that is stopped.
import type { Point, Progress, Projection, ReadoutEstimate, RgbaPicture, Size } from '@rollstitch/core';

/** A picture at full size, and then halved again and again. */
export type Pyramid = readonly RgbaPicture[];

/** What a worker tells while it works. */
export type News =
  | { readonly progress: Progress }
  | { readonly preview: ImageBitmap }
  | { readonly thumbnail: RgbaPicture; readonly index: number };

/** A frame pair with indices in place of its frames. Whatever else the matcher put on the pair comes along. */
export interface PackedPair {
  readonly from: number;
  readonly to: number;
  readonly coordinates: Float32Array | Float64Array;
}

/** The matches of a clip. */
export interface Tracks {
  readonly pairs: readonly PackedPair[];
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
  readonly readout?: ReadoutEstimate;
  readonly usedFrames: readonly number[];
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

/** How well a method aligns the frames `from` and `to`, or why it cannot. */
export type Score = { readonly from: number; readonly to: number } & (
  | { readonly ok: true; readonly errorPx: number; readonly nccRmse: number; readonly overlay: Pyramid }
  | { readonly ok: false; readonly reason: string }
);

/** An encoded file. */
export interface Encoded {
  readonly blob: Blob;
  readonly warnings: readonly string[];
}
