import { centreOf, clamp, type Frame, NOWHERE, type Point } from '@rollstitch/core';
import { type Distortion, lensWarp } from '../views/lens.ts';
import type { View } from '../views/view.ts';
import { type RotationSpline, SplineSample } from './rotation-spline.ts';

/** A rolling-shutter camera that turns about its lens. */
export interface TurningCamera {
  /** Over time in frame periods. A frame's time is that of its centre. */
  readonly spline: RotationSpline;
  /** The focal length in half diagonals. */
  readonly focal: number;
  readonly distortion: Distortion;
  /** The readout ratio along the stored x and y, negative if the shutter runs the other way. */
  readonly scan: Point;
}

/** How far from its centre's time a frame's pixels can be exposed, in frame periods, with a margin round it. */
export const SCAN_REACH = 0.6;

/** Orientations tabled across a frame's readout. Between them the matrices are blended. */
const TABLE_STEPS = 24;

/** The view of the frame taken at `time`. */
export function turningView({ spline, focal, distortion, scan }: TurningCamera, frame: Frame, time: number): View {
  const lens = lensWarp(frame, distortion);
  const centre = centreOf(frame);
  const stepsPerPeriod = TABLE_STEPS / (2 * SCAN_REACH);
  const [perX, perY] = [(stepsPerPeriod * scan.x) / frame.width, (stepsPerPeriod * scan.y) / frame.height];
  const positionOf = ({ x, y }: Point): number =>
    clamp(TABLE_STEPS / 2 + perX * (x - centre.x) + perY * (y - centre.y), 0, TABLE_STEPS);

  const table = new Float64Array(9 * (TABLE_STEPS + 1));
  const sample = new SplineSample();
  for (let step = 0; step <= TABLE_STEPS; step++) {
    spline.sample(time - SCAN_REACH + step / stepsPerPeriod, sample);
    table.set(sample.rotation, 9 * step);
  }
  const m = sample.rotation;
  const turnTo = (position: number): void => {
    const step = Math.min(position | 0, TABLE_STEPS - 1);
    for (let k = 0, i = 9 * step; k < 9; k++, i++) m[k] = table[i] + (position - step) * (table[i + 9] - table[i]);
  };

  return {
    frame,
    toRay: (pixel) => {
      turnTo(positionOf(pixel));
      const { x, y } = lens.forward(pixel);
      return [
        m[0] * x + m[1] * y + m[2] * focal,
        m[3] * x + m[4] * y + m[5] * focal,
        m[6] * x + m[7] * y + m[8] * focal,
      ];
    },
    // Which scanline saw a ray depends on where the ray lands, so iterate from the middle one.
    toPixel: (ray) => {
      let pixel = NOWHERE;
      for (let step = 0, position = TABLE_STEPS / 2; step < 12; step++) {
        turnTo(position);
        const scale = focal / (m[2] * ray[0] + m[5] * ray[1] + m[8] * ray[2]);
        if (!(scale > 0)) return NOWHERE;
        pixel = lens.inverse({
          x: scale * (m[0] * ray[0] + m[3] * ray[1] + m[6] * ray[2]),
          y: scale * (m[1] * ray[0] + m[4] * ray[1] + m[7] * ray[2]),
        });
        const change = positionOf(pixel) - position;
        if (!(Math.abs(change) > 1e-3)) break;
        position += change;
      }
      return pixel;
    },
  };
}
