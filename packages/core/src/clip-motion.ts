import type { Knots } from '@rollstitch/math';
import type { Point } from './geometry.ts';
import type { ReadoutEstimate } from './readout.ts';

/**
 * All that a clip's tracks tell of its camera. It is plain data, which survives JSON and `structuredClone`, and it
 * does not depend on the resolution.
 *
 * Lengths are in **half sides**: half the longer side of the stored picture, with square pixels, from its centre.
 * x runs to the right of the stored picture, y down it and z along the view. Time is in {@link Timeline.period}s.
 */
export interface ClipMotion {
  readonly timeline: Timeline;
  readonly readout: ReadoutEstimate;
  readonly lens: Lens;
  /** One for each stretch between cuts. */
  readonly shots: readonly CameraPath[];
}

/** When each frame was really taken, which a changed frame rate hides from the timestamps. */
export interface Timeline {
  /** Seconds from one exposure of the sensor to the next. The readout ratio is a share of this. */
  readonly period: number;
  /** In rising order of index. */
  readonly frames: readonly TimedFrame[];
}

/** One frame's place on the timeline. */
export interface TimedFrame {
  /** The frame's `index`. */
  readonly index: number;
  /** Its position in {@link ClipMotion.shots}. */
  readonly shot: number;
  /** When its middle scanline was exposed, after that of the shot's first frame. */
  readonly time: number;
  /** Whether it shows the same exposure as the frame before. It then has that frame's time and figures. */
  readonly repeated: boolean;
  /** Whether the scenery was followed into it from the exposure before. Where not, the path is bridged. */
  readonly tracked: boolean;
  /** How far all but 2% of the tracks into it stay within the path's prediction, in half sides. */
  readonly parallax: number;
  /** The tracker's figures, where it gave them: see `TrackedPair`. */
  readonly sharpness?: number;
  readonly brightness?: number;
}

/**
 * A lens from pinhole to fisheye, in the division model (Fitzgibbon 2001). The point (x, y), measured from `centre`
 * and at distance r from it, sees along (x, y, focal · (1 + d₁r² + d₂r⁴ + …)).
 */
export interface Lens {
  /** At the picture's centre, in half sides. A shot that zooms has it at its widest, and magnifies from there. */
  readonly focal: number;
  /** d₁, d₂, …: none for a pinhole, and a negative d₁ for a barrel or a fisheye. */
  readonly distortion: readonly number[];
  /** The principal point. */
  readonly centre: Point;
  /** How `focal` is known. `assumed` when it was not given and the footage does not show it. */
  readonly source: 'given' | 'estimated' | 'assumed';
  /** The standard error of an estimated `focal`, as a share of it. */
  readonly uncertainty?: number;
}

/** A uniform cubic B-spline in time. */
export interface Spline extends Knots {
  /** The numbers of each control point in turn. Point i weighs most at `start + (i − 1) · spacing`. */
  readonly controls: readonly number[];
}

/** How the camera moved through one shot: rates summed over time, so that only differences have a meaning. */
export interface CameraPath {
  /**
   * Three numbers: how far turning has shifted the scene along x and y at the picture's centre, before any zoom, and
   * rolled it in radians from x to y. The camera has turned about its own axes by (y / focal, −x / focal, −roll).
   */
  readonly turn: Spline;
  /** Turning faster than the frame rate, where there is evidence of it. It adds to `turn`, and averages to zero. */
  readonly vibration?: Spline;
  /**
   * What turning leaves, where the camera travels or zooms. Five numbers, which move the point (x, y) by (x, y),
   * (x, −y), (y, x), x · (x, y) and y · (x, y): scale, stretch, shear and two keystones.
   */
  readonly travel?: Spline;
  /** Whether the scale is the lens's doing: the focal length is then `focal` · exp(scale). */
  readonly zooms: boolean;
}
