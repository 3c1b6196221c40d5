import type { ClipMotion, Footage, ReadoutEstimate } from '@rollstitch/core';

/** What the footage tells of one frame. Lengths are in pixels of the stored picture. */
export interface FrameAnalysis {
  readonly index: number;
  /** In seconds. */
  readonly time: number;
  /** How fast the scene moves through the picture, per frame period. */
  readonly velocity: { readonly x: number; readonly y: number; readonly rollDegrees: number };
  /** The mean distance by which the rolling shutter displaces a pixel. */
  readonly distortionPx: number;
  /** Whether the frame was too blurred, dark or blank to tell its motion. */
  readonly weak: boolean;
  /** Whether a new shot starts here. */
  readonly cut: boolean;
  /** Whether the frame repeats the one before. */
  readonly repeated: boolean;
}

/** What the footage tells of the camera and its motion. */
export interface Analysis {
  readonly footage: Footage;
  readonly readout: ReadoutEstimate;
  /** The mean and the largest of the frames' `distortionPx`. */
  readonly distortionPx: { readonly mean: number; readonly worst: number };
  readonly frames: readonly FrameAnalysis[];
  /** The estimate itself, to save or to give to later jobs. `analyzeMotion` always has it. */
  readonly motion?: ClipMotion;
}
