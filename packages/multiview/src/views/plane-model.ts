import { project, sensorWarp, unproject } from '@rollstitch/camera';
import type { Frame, Lens, Matrix3 } from '@rollstitch/core';
import { invert, multiply, transform } from '@rollstitch/math';
import type { ViewModel } from './adjust.ts';
import { uprightAxes, type View } from './view.ts';

/** Where a frame lies on a mosaic, roughly: its centre in half sides, its turn in radians, and its size. */
export interface PlanePose {
  readonly x: number;
  readonly y: number;
  readonly roll: number;
  readonly scale: number;
}

/** The distortions past which a frame resists steeply, so that a horizon in view cannot run away. */
export interface ShapeLimits {
  readonly shear: number;
  /** The change of magnification over a half side. */
  readonly keystone: number;
}

/** A frame that is to be laid on a plane. */
export interface PlaneFrame {
  readonly frame: Frame;
  readonly start: PlanePose;
  /** How hard it holds on to its own shape and size: 1 for a frame that shares little with its neighbours. */
  readonly stiffness: number;
}

/** How much a frame minds being stretched, sheared or keystoned, beside the same error in a link. */
const SHAPE_WEIGHT = 0.003;
/** The same for its size and its roll. They are only nudged, over many frames, so that real changes go through. */
const SIZE_WEIGHT = 0.02;
const ROLL_WEIGHT = 0.02;
/** In radians: a frame that is turned by much more than this is taken to mean it. */
const DRIFT_ROLL = 0.1;

/**
 * A homography for each frame, each drawn towards a rigid placement. A plain chain of homographies curls up and
 * shrinks away; this one finds the view of the plane that distorts the frames least.
 */
export function planeModel(frames: readonly PlaneFrame[], lens: Lens, limits: ShapeLimits): ViewModel {
  return {
    own: frames.map(({ start }) => [start.x, start.y, start.roll, Math.log(start.scale), 0, 0, 0, 0]),
    shared: [],
    spreads: [],
    view: (index, unknowns) => planeView(frames[index].frame, lens, homographyOf(unknowns)),
    prior: (index, [x, y, roll, logScale, stretch, shear, tiltX, tiltY]) => {
      const steep = (a: number, b: number, limit: number): number[] =>
        [a, b].map((error) => SHAPE_WEIGHT * error * (1 + (a * a + b * b) / limit ** 2));
      const { start, stiffness } = frames[index];
      return [
        // Moving all frames at once changes no error: hold the first.
        ...(index === 0 ? [x - start.x, y - start.y] : []),
        (ROLL_WEIGHT * roll) / (1 + (roll / DRIFT_ROLL) ** 2) ** 0.25,
        SIZE_WEIGHT * logScale,
        ...steep(stretch, shear, limits.shear),
        ...steep(tiltX, tiltY, limits.keystone),
      ].map((error) => error * stiffness);
    },
  };
}

function homographyOf([x, y, roll, logScale, stretch, shear, tiltX, tiltY]: readonly number[]): Matrix3 {
  const [c, s] = [Math.cos(roll), Math.sin(roll)].map((value) => value * Math.exp(logScale));
  return multiply([c, -s, x, s, c, y, 0, 0, 1], [1 + stretch, shear, 0, shear, 1 - stretch, 0, tiltX, tiltY, 1]);
}

function planeView(frame: Frame, lens: Lens, homography: Matrix3): View {
  const sensor = sensorWarp(frame);
  const toPlane = multiply(homography, uprightAxes(frame), [1, 0, 0, 0, 1, 0, 0, 0, 1 / lens.focal]);
  const toCamera = invert(toPlane);
  return {
    frame,
    toRay: (pixel) => transform(toPlane, unproject(lens, sensor.forward(pixel))),
    toPixel: (ray) => sensor.inverse(project(lens, transform(toCamera, ray))),
  };
}
