import { type Frame, invert, type Matrix3, multiply, NOWHERE, transform, type Warp } from '@rollstitch/core';
import type { ViewModel } from './adjust.ts';
import type { View } from './view.ts';

/** Where a frame lies on a mosaic, roughly: its centre in half diagonals, its turn in radians, and its size. */
export interface PlanePose {
  readonly x: number;
  readonly y: number;
  readonly roll: number;
  readonly scale: number;
}

/** A frame that is to be laid on a plane. */
export interface PlaneFrame {
  readonly frame: Frame;
  /** From its pixels to an undistorted picture, in half diagonals from its centre. */
  readonly lens: Warp;
  readonly start: PlanePose;
  /** How hard it holds on to its own shape and size: 1 for a frame that shares little with its neighbours. */
  readonly stiffness: number;
}

/** How much a frame minds being stretched, sheared or keystoned, beside the same error in a link. */
const SHAPE_WEIGHT = 0.03;
/** The keystone, per half diagonal, past which a frame resists steeply: a horizon in view must not run away. */
const MOST_KEYSTONE = 0.2;
/** The same for its size and its roll. They are only nudged, over many frames, so that real changes go through. */
const SIZE_WEIGHT = 0.03;
const ROLL_WEIGHT = 0.05;
/** In radians: a frame that is turned by much more than this is taken to mean it. */
const DRIFT_ROLL = 0.1;

/**
 * A homography for each frame, each drawn towards a rigid placement. A plain chain of homographies curls up and
 * shrinks away; this one finds the view of the plane that distorts the frames least.
 */
export function planeModel(frames: readonly PlaneFrame[]): ViewModel {
  return {
    own: frames.map(({ start }) => [start.x, start.y, start.roll, Math.log(start.scale), 0, 0, 0, 0]),
    shared: [],
    view: (index, unknowns) => planeView(frames[index], homographyOf(unknowns)),
    prior: (index, [, , roll, logScale, stretch, shear, tiltX, tiltY]) => {
      const steepness = 1 + ((tiltX ** 2 + tiltY ** 2) / MOST_KEYSTONE ** 2) ** 2;
      return [
        ROLL_WEIGHT * DRIFT_ROLL * Math.atan(roll / DRIFT_ROLL),
        SIZE_WEIGHT * logScale,
        ...[stretch, shear, steepness * tiltX, steepness * tiltY].map((error) => SHAPE_WEIGHT * error),
      ].map((error) => error * frames[index].stiffness);
    },
  };
}

function homographyOf([x, y, roll, logScale, stretch, shear, tiltX, tiltY]: readonly number[]): Matrix3 {
  const [c, s] = [Math.cos(roll), Math.sin(roll)].map((value) => value * Math.exp(logScale));
  return multiply([c, -s, x, s, c, y, 0, 0, 1], [1 + stretch, shear, 0, shear, 1 - stretch, 0, tiltX, tiltY, 1]);
}

function planeView({ frame, lens }: PlaneFrame, homography: Matrix3): View {
  const m = invert(homography);
  return {
    frame,
    toRay: (pixel) => {
      const { x, y } = lens.forward(pixel);
      return transform(homography, [x, y, 1]);
    },
    toPixel: (ray) => {
      const back = transform(m, ray);
      return back[2] > 0 ? lens.inverse({ x: back[0] / back[2], y: back[1] / back[2] }) : NOWHERE;
    },
  };
}
