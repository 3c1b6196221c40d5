import type { Frame } from './frame.ts';
import type { Point, Size } from './geometry.ts';
import type { Rgba16Picture, RgbaPicture } from './picture.ts';
import type { ReadoutEstimate } from './readout.ts';
import type { Warp } from './warp.ts';

/** A frame and the warp from its stored pixels to a canvas. */
export interface Placement {
  readonly frame: Frame;
  readonly warp: Warp;
  /**
   * How much better to take a stored pixel's place from another frame, as for blur. Seams run so that its sum is small:
   * 1 is a mild preference, and 10 outweighs most mismatches. Default 0.
   */
  readonly penalty?: (pixel: Point) => number;
}

/** The surface that a canvas stands for. */
export type Projection =
  | { readonly kind: 'plane' }
  | {
      readonly kind: 'cylindrical' | 'spherical';
      /** Canvas pixels per radian of longitude. */
      readonly radiusPx: number;
      /** The canvas row of the horizon. */
      readonly horizonY: number;
      /**
       * Whether the canvas is a full circle, `2π · radiusPx` wide. Each placement's `forward` then stays continuous
       * over its frame, running past the canvas's edge if need be, and its `inverse` repeats with the canvas's width.
       */
      readonly wraps: boolean;
    }
  | {
      /** A cylinder that lies on its side, for a sweep up or down. */
      readonly kind: 'transverse';
      /** Canvas pixels per radian of tilt. */
      readonly radiusPx: number;
    };

/** Frames placed on one upright canvas that just holds them: a panorama before any pixel is drawn. */
export interface Layout extends Size {
  /** The frames to draw, in the order in which they were taken. */
  readonly placements: readonly Placement[];
  /**
   * The shot's other frames that could be drawn, in order. They do not widen the canvas, and may be off by some tenths of
   * a pixel, or more where there is parallax. `stitch` takes from them what cleans the picture.
   */
  readonly others?: readonly Placement[];
  readonly projection: Projection;
  /** Absent where the method has no rolling shutter. */
  readonly readout?: ReadoutEstimate;
  /** The camera's focal length in source pixels, where the method finds one. */
  readonly focalPx?: number;
}

/** Which frame shows where, on a coarse grid that spans a panorama's picture. Seams run where the index changes. */
export interface FrameMap extends Size {
  /** The `index` of each cell's frame, row after row, or −1 where there is none. */
  readonly indices: Int32Array;
}

/** A finished panorama. */
export interface Panorama {
  readonly picture: RgbaPicture;
  /** The same picture in 16 bits, where the photos have them. Writers use it if their format can. */
  readonly deep?: Rgba16Picture;
  /** The layout as drawn: scaled and cropped to the picture, and without the frames that no seam needed.
   * Its `others` are those that were fused. */
  readonly layout: Layout;
  /** Each frame's part of the picture. `stitch` always gives it. */
  readonly frameMap?: FrameMap;
}
