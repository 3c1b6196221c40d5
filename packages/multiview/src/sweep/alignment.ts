import type { ReadoutEstimate } from '@rollstitch/core';
import type { LayOut } from '../canvas/lay-out.ts';
import { leading } from '../views/thin.ts';
import type { Link, View } from '../views/view.ts';
import type { Shot } from './shots.ts';

/** Every frame of a shot in one frame of reference, whether the camera turns or travels. */
export interface Alignment {
  /** The view of the shot's moment at `index`. */
  readonly viewOf: (index: number) => View;
  readonly readout: ReadoutEstimate;
  /** Whether the shot may have come full circle, even if its ends do not seem to overlap. */
  readonly nearlyCloses: boolean;
  /** The alignment that also honours links between frames that are not consecutive. */
  readonly tied: (links: readonly Link[]) => Alignment;
  readonly layOut: LayOut;
}

/** The links between a shot's consecutive frames: about `budget` matches in all, but `least` or more in each. */
export function consecutiveLinks(shot: Shot, budget: number, least: number): Link[] {
  const count = Math.max(least, Math.round(budget / shot.length));
  return shot.flatMap(({ step }, to) =>
    step && to > 0 ? { from: to - 1, to, matches: leading(step.inliers, count) } : [],
  );
}
