import { centreOf, mean, uprightSize, uprightWarp, type Matrix3 } from '@rollstitch/core';
import {
  cross,
  dot,
  IDENTITY_MATRIX,
  normalised,
  rotationMatrix,
  scaled,
  subtract,
  sum,
  type Vector3,
} from '@rollstitch/math';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { View } from '../views/view.ts';

/** People hold a camera's sides level to a degree, but tilt it by some fifteen: the square of that ratio. */
const TILT_WEIGHT = 0.004;
/** The sine of a roll so large that it must be meant, as in a photo on its side. It counts half. */
const MEANT_ROLL = 0.25;
/** In half sides: the standard deviation of a mosaic's frames along it, from which on it is a strip. */
const STRIP_SPREAD = 0.8;

/** The directions in the scene of an upright picture's centre, and of right and down there. */
interface Axes {
  readonly ahead: Vector3;
  readonly right: Vector3;
  readonly down: Vector3;
}

/**
 * The rotation from the scene's axes to level ones: y points down, and z to the middle of what the camera saw.
 * Each of `attitudes` turns the upright camera's axes into the scene's.
 *
 * Down is the direction to which the pictures' horizontal axes are most nearly perpendicular (Brown and Lowe 2007).
 * A short or a vertical pan leaves that open, and then the pictures' own down decides.
 */
export function levelRotation(attitudes: readonly Matrix3[]): Matrix3 {
  const axes = attitudes.map(axesOf);
  const usualDown = directionOr(sum(axes.map(({ down }) => down)), axes[0].down);
  let down = usualDown;
  for (let round = 0; round < 4; round++) {
    const moments = Matrix.eye(3).sub(outer(usualDown)).mul(TILT_WEIGHT);
    for (const { right } of axes) {
      moments.add(outer(right).div(axes.length * (1 + (dot(right, down) / MEANT_ROLL) ** 2) ** 2));
    }
    const [x, y, z] = new EigenvalueDecomposition(moments, { assumeSymmetric: true }).eigenvectorMatrix.getColumn(0);
    down = scaled([x, y, z], dot([x, y, z], usualDown) < 0 ? -1 : 1);
  }
  const right = directionOr(cross(down, sum(axes.map(({ ahead }) => ahead))), cross(down, cross(axes[0].right, down)));
  return [...right, ...down, ...cross(right, down)];
}

/**
 * The roll of views that face a plane that makes their pictures' down the plane's, if it is far from that. Looking steeply
 * up or down, a camera's horizon says little about which way round its pictures belong.
 */
export function asHeld(views: readonly View[]): Matrix3 {
  const [x, y] = sum(
    views.map(({ frame, toRay }) => {
      const centre = centreOf(uprightSize(frame));
      const rayAt = (below: number): Vector3 =>
        normalised(toRay(uprightWarp(frame).inverse({ x: centre.x, y: centre.y + below })));
      return normalised(subtract(rayAt(1), rayAt(0)));
    }),
  );
  const roll = Math.atan2(x, y);
  return Math.abs(roll) > MEANT_ROLL ? rotationMatrix([0, 0, roll]) : IDENTITY_MATRIX;
}

/**
 * The roll that makes a long mosaic at a slight slant run along the canvas. A camera in a vehicle is
 * seldom level, and a crop would keep only a part of a slanted strip.
 */
export function alongItsLength(views: readonly View[]): Matrix3 {
  const centres = views.map(({ frame, toRay }) => toRay(centreOf(frame)));
  const [xs, ys] = [0, 1].map((axis) => {
    const values = centres.map((centre) => centre[axis] / centre[2]);
    const middle = mean(values);
    return values.map((value) => value - middle);
  });
  const [xx, xy, yy] = [
    [xs, xs],
    [xs, ys],
    [ys, ys],
  ].map(([a, b]) => mean(a.map((value, i) => value * b[i])));
  const angle = Math.atan2(2 * xy, xx - yy) / 2;
  const slant = angle - (Math.PI / 2) * Math.round(angle / (Math.PI / 2));
  const isStrip = Math.hypot(xx - yy, 2 * xy) > Math.max(0.8 * (xx + yy), STRIP_SPREAD ** 2);
  return isStrip && Math.abs(slant) < MEANT_ROLL ? rotationMatrix([0, 0, -slant]) : IDENTITY_MATRIX;
}

function axesOf(m: Matrix3): Axes {
  return { right: [m[0], m[3], m[6]], down: [m[1], m[4], m[7]], ahead: [m[2], m[5], m[8]] };
}

function directionOr(vector: Vector3, fallback: Vector3): Vector3 {
  return normalised(dot(vector, vector) > 1e-6 ? vector : fallback);
}

function outer(vector: Vector3): Matrix {
  return new Matrix(vector.map((factor) => [...scaled(vector, factor)]));
}
