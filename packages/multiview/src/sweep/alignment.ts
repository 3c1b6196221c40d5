import type { FindCanvas } from '../canvas/lay-out.ts';
import type { Link, View } from '../views/view.ts';

/** Every moment of a sweep in one frame of reference, whether the camera turns or travels. */
export interface Alignment {
  /** One for each moment, as a global shutter would have seen it. */
  readonly views: readonly View[];
  /** Whether the sweep may have come full circle, even if its ends do not seem to overlap. */
  readonly nearlyCloses: boolean;
  /** If it is given, or the footage shows it. */
  readonly focalPx: () => number | undefined;
  /** The alignment that also honours these links between moments that are not consecutive. */
  readonly tied: (links: readonly Link[]) => Alignment;
  readonly findCanvas: FindCanvas;
}
