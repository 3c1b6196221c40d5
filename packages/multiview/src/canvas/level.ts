import { centreOf, type Matrix3, type Vector3 } from '@rollstitch/core';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { sensorWarp } from '../views/lens.ts';
import { cross, dot, normalised, scaled, sum } from '../views/rotation.ts';
import type { View } from '../views/view.ts';

/** People hold a camera's sides level to a degree, but tilt it by some fifteen: the square of that ratio. */
const TILT_WEIGHT = 0.004;
/** The sine of a roll so large that it must be meant, as in a photo on its side. It counts half. */
const MEANT_ROLL = 0.25;

/** The directions in the scene of an upright picture's centre, and of right and down there. */
interface Axes {
  readonly ahead: Vector3;
  readonly right: Vector3;
  readonly down: Vector3;
}

/**
 * The rotation from the views' space to a level one: y points down, and z to the middle of what they see.
 *
 * Down is the direction to which the pictures' horizontal axes are most nearly perpendicular (Brown and Lowe 2007).
 * A short or a vertical pan leaves that open, and then the pictures' own down decides.
 */
export function levelRotation(views: readonly View[]): Matrix3 {
  const axes = views.map(axesOf);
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

function axesOf({ frame, toRay }: View): Axes {
  const sensor = sensorWarp(frame);
  const ahead = normalised(toRay(centreOf(frame)));
  const right = normalised(cross(normalised(toRay(sensor.inverse({ x: 0, y: 0.1 }))), ahead));
  return { ahead, right, down: cross(ahead, right) };
}

function directionOr(vector: Vector3, fallback: Vector3): Vector3 {
  return normalised(dot(vector, vector) > 1e-6 ? vector : fallback);
}

function outer(vector: Vector3): Matrix {
  return new Matrix(vector.map((factor) => [...scaled(vector, factor)]));
}
