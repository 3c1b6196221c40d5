import { centreOf, homographyWarp, type Point } from '@rollstitch/core';
import { NormalEquations } from '@rollstitch/math';
import { leading } from '../views/thin.ts';
import { halfDiagonal } from '../views/view.ts';
import { type Moment, shiftOf, type Shot } from './shots.ts';

/** How the picture moves on the way to a moment, as far as a rigid placement with a size can tell. */
export interface Stride {
  /** In half diagonals. */
  readonly shift: Point;
  /** In radians. */
  readonly roll: number;
  /** The logarithm of the magnification. */
  readonly zoom: number;
}

/** Steps on each side over which the direction of the sweep is averaged, so that shake does not count. */
const HEADING_REACH = 8;

/**
 * Roll is measured along the shift and zoom across it. Parallax only moves points along the shift, so it cannot pass
 * for either, as it does in a least-squares similarity.
 */
export function strideOf(moment: Moment): Stride {
  const shift = shiftOf(moment);
  if (!moment.step) return { shift, roll: 0, zoom: 0 };
  const { forward } = homographyWarp(moment.step.homography);
  const centre = centreOf(moment.frame);
  const unit = halfDiagonal(moment.frame);
  const start = { x: centre.x - (unit * shift.x) / 2, y: centre.y - (unit * shift.y) / 2 };
  const imageOf = (angle: number): Point => {
    const [here, there] = [forward(start), forward({ x: start.x + Math.cos(angle), y: start.y + Math.sin(angle) })];
    return { x: there.x - here.x, y: there.y - here.y };
  };
  const heading = Math.atan2(shift.y, shift.x);
  const [along, across] = [imageOf(heading), imageOf(heading + Math.PI / 2)];
  const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
  return {
    shift,
    roll: Math.atan2(cos * along.y - sin * along.x, cos * along.x + sin * along.y) || 0,
    zoom: Math.log((along.x * across.y - along.y * across.x) / Math.hypot(along.x, along.y)) || 0,
  };
}

/** The direction in which the picture sweeps at each moment, without the shake. Longer where it is faster. */
export function headingsOf(shot: Shot): Point[] {
  const shifts = shot.map(shiftOf);
  return shifts.map((_, i) =>
    shifts
      .slice(Math.max(0, i - HEADING_REACH), i + HEADING_REACH + 1)
      .reduce((a, b) => ({ x: a.x + b.x, y: a.y + b.y })),
  );
}

/** The width and height, in half diagonals, of the box in which the picture's middle stays. */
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

/**
 * How much the tracks curve as they cross the frame: 1/f², in half diagonals, for a camera that turns, and 0 for one
 * that travels sideways. Only their motion across the sweep is used, which parallax leaves alone.
 */
export function curvatureOf(shot: Shot): number {
  const shifts = shot.map(shiftOf);
  let [curving, moving] = [0, 0];
  headingsOf(shot).forEach((heading, i) => {
    const { twist, information } = twistOf(shot[i], Math.atan2(heading.y, heading.x));
    curving += information * twist * Math.hypot(heading.x, heading.y);
    moving += information * (shifts[i].x * heading.x + shifts[i].y * heading.y);
  });
  return moving > 0 ? curving / moving : 0;
}

/** Fits a quadratic to the motion across `heading`, and gives its mixed term with the inverse of that term's variance. */
function twistOf({ frame, step }: Moment, heading: number): { twist: number; information: number } {
  const centre = centreOf(frame);
  const [cos, sin] = [Math.cos(heading), Math.sin(heading)].map((value) => value / halfDiagonal(frame));
  const system = new NormalEquations(6);
  const unknowns = [0, 1, 2, 3, 4, 5];
  for (const { x1, y1, x2, y2 } of step ? leading(step.inliers, 100) : []) {
    const x = (x1 + x2) / 2 - centre.x;
    const y = (y1 + y2) / 2 - centre.y;
    const along = cos * x + sin * y;
    const across = cos * y - sin * x;
    const terms = [1, along, across, along * along, across * across, along * across];
    system.addEquation(unknowns, terms, cos * (y2 - y1) - sin * (x2 - x1));
  }
  const solution = system.solve();
  return solution ? { twist: solution[5], information: system.matrix[20] ** 2 } : { twist: 0, information: 0 };
}
