import type { Frame, Point, Warp } from '@rollstitch/core';
import { uprightSensor } from '../views/view.ts';

/** How the upright picture moves in one step, as far as a rigid placement with a size can tell. */
export interface Stride {
  /** In half sides. */
  readonly shift: Point;
  /** In radians. */
  readonly roll: number;
  /** The logarithm of the magnification. */
  readonly growth: number;
  /** How much the growth rises along the shift, for each half side. A turn has `shift` / focal² of it, and a slide none. */
  readonly keystone: Point;
}

/** In half sides: how far from the centre a warp is probed. */
const ARM = 0.4;
/** Strides on each side over which the direction of a sweep is averaged, so that shake does not count. */
const HEADING_REACH = 8;

/**
 * Roll is measured along the shift and growth across it. Parallax only moves points along the shift, so it cannot pass
 * for either, as it does in a least-squares similarity. Undefined if the warp is.
 */
export function strideOf(frame: Frame, warp: Warp): Stride | undefined {
  const sensor = uprightSensor(frame);
  const move = (point: Point): Point => sensor.forward(warp.forward(sensor.inverse(point)));
  const shift = move({ x: 0, y: 0 });
  const heading = Math.atan2(shift.y, shift.x);
  const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
  /** How far a point moves across the shift, which passes the given place half way. */
  const drift = (along: number, across: number): number => {
    const { x, y } = move({ x: cos * along - sin * across - shift.x / 2, y: sin * along + cos * across - shift.y / 2 });
    return cos * y - sin * x - across;
  };
  const growthAt = (along: number): number => Math.log1p((drift(along, ARM) - drift(along, -ARM)) / (2 * ARM));
  const roll = Math.asin((drift(ARM, 0) - drift(-ARM, 0)) / (2 * ARM));
  const growth = growthAt(0);
  const rise = (growthAt(ARM) - growthAt(-ARM)) / (2 * ARM);
  const keystone = { x: cos * rise, y: sin * rise };
  return Number.isFinite(roll + growth + rise) ? { shift, roll, growth, keystone } : undefined;
}

/** The direction in which the picture sweeps at each stride, without the shake. Longer where it is faster. */
export function headingsOf(strides: readonly Stride[]): Point[] {
  return strides.map((_, i) =>
    strides
      .slice(Math.max(0, i - HEADING_REACH), i + HEADING_REACH + 1)
      .reduce((sum, { shift }) => ({ x: sum.x + shift.x, y: sum.y + shift.y }), { x: 0, y: 0 }),
  );
}

/** How much the scene's paths curve as they cross the frame: 1 / focal² for a turning pinhole, and 0 for a slide. */
export function curvatureOf(strides: readonly Stride[]): number {
  let [curving, moving] = [0, 0];
  headingsOf(strides).forEach(({ x, y }, i) => {
    const { shift, keystone } = strides[i];
    curving += keystone.x * x + keystone.y * y;
    moving += shift.x * x + shift.y * y;
  });
  return moving > 0 ? curving / moving : 0;
}

/** The width and height, in half sides, of the box in which the picture's middle stays. */
export function reachOf(strides: readonly Stride[]): Point {
  const range = (axis: 'x' | 'y'): number => rangeOfSums(strides.map(({ shift }) => shift[axis]));
  return { x: range('x'), y: range('y') };
}

/** The difference between the largest and the smallest running sum, the empty one included. */
export function rangeOfSums(values: readonly number[]): number {
  let [sum, least, most] = [0, 0, 0];
  for (const value of values) {
    sum += value;
    least = Math.min(least, sum);
    most = Math.max(most, sum);
  }
  return most - least;
}
