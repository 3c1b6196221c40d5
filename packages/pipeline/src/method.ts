import type { MotionOptions } from '@rollstitch/camera';
import type {
  AlignedPair,
  Correction,
  FramePair,
  Layout,
  Projection,
  ReferenceScanline,
  Reporting,
} from '@rollstitch/core';
import type { RectifyOptions } from '@rollstitch/warp';
import type { OperatorFunction } from 'rxjs';

/** What every method is told. */
export interface MethodOptions extends MotionOptions, Reporting {
  /** Seeds the random sampling. Default 0. */
  readonly seed?: number;
  /**
   * Whether to run the paper's methods to the letter: on descriptor matches, with RANSAC unrefined and k free, with
   * fields on its inliers alone, and with panoramas unstraightened. Default false.
   */
  readonly literal?: boolean;
  /** Whether every field chooses its smoothness for each pair, by one cross-validation. Default: only the meshes do. */
  readonly tune?: boolean;
}

/** What a method is told when it lays out a panorama. */
export interface ArrangeOptions extends MethodOptions {
  /** Default `auto`: chosen by the field of view. */
  readonly projection?: Projection['kind'] | 'auto';
  /** Turns the scene clockwise from its automatic level, in degrees. */
  readonly level?: number;
  /** Moves the projection's centre from its automatic place, in degrees: `yaw` right, `pitch` up. */
  readonly centre?: { readonly yaw: number; readonly pitch: number };
  /** Whether to emit every panorama that the input holds, and not only the largest. Only `auto` finds several. */
  readonly all?: boolean;
  /** Whether to remove the rolling shutter's distortion. Default: if the method can. */
  readonly rectify?: boolean;
  /** Indices of frames that must be drawn. */
  readonly pin?: readonly number[];
  /** Indices of frames that are tracked through but not drawn. */
  readonly exclude?: readonly number[];
}

/** What a method is told when it rectifies a clip. */
export interface CorrectOptions extends MethodOptions {
  /** Default `middle`. */
  readonly reference?: ReferenceScanline;
  /** How strongly to smooth the camera's path, from 0 to 1. Default 0: not at all. Only `auto` can. */
  readonly stabilize?: number;
  /** Holds the view as from a tripod, instead of smoothing the path. Only `auto` can. */
  readonly lock?: boolean;
  /** The most that stabilising may magnify the picture to hide its moving edges. Default 1.15, or 1.5 to lock. */
  readonly maxZoom?: number;
  /** What will stand where a frame saw nothing. With `fill`, the default, stabilising crops less. */
  readonly border?: RectifyOptions['border'];
}

/** A way from matches to warps, for each of the three jobs. A user's own method is any object of this shape. */
export interface Method {
  readonly name: string;
  /** One line for lists and reports. */
  readonly summary: string;
  /** The warp between the frames of each pair: what a comparison scores. */
  readonly align: (options: MethodOptions) => OperatorFunction<FramePair, AlignedPair>;
  /** The layout of a panorama. */
  readonly arrange: (options: ArrangeOptions) => OperatorFunction<FramePair, Layout>;
  /** The correction of each frame. Absent if the method cannot rectify. */
  readonly correct?: (options: CorrectOptions) => OperatorFunction<FramePair, Correction>;
}
