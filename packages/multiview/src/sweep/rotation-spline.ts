import { clamp, type Matrix3 } from '@rollstitch/core';
import { IDENTITY_MATRIX, multiply, rotationMatrix, splineWeights, transform } from '@rollstitch/math';
import type { Knots, Vector3 } from '@rollstitch/math';

/** A spline at one moment. It is written in place, as a fit takes one for each end of each match. */
export class SplineSample {
  /** From the camera to the scene, row after row. */
  readonly rotation = new Float64Array(9);
  /** The angular velocity in the scene's axes, in radians per unit of time. */
  readonly velocity = new Float64Array(3);
  /** How much the four control points from `first` on count. */
  readonly weights = new Float64Array(4);
  first = 0;
}

/** A camera's orientation through time: a cubic B-spline of unit quaternions. */
export class RotationSpline {
  readonly knots: Knots;
  /** The rotation vector from each control point to the next, in the scene's axes. The first point is the identity. */
  readonly turns: readonly Vector3[];
  /** w, x, y, z of each control point. */
  readonly #quaternions: Float64Array;

  constructor(knots: Knots, turns: readonly Vector3[]) {
    this.knots = knots;
    this.turns = turns;
    const q = (this.#quaternions = new Float64Array(4 * knots.count));
    q[0] = 1;
    turns.forEach((turn, i) => {
      const angle = Math.sqrt(turn[0] ** 2 + turn[1] ** 2 + turn[2] ** 2);
      const sine = angle < 1e-9 ? 0.5 : Math.sin(angle / 2) / angle;
      const [a, b, c, d] = [Math.cos(angle / 2), turn[0] * sine, turn[1] * sine, turn[2] * sine];
      const [w, x, y, z] = [q[4 * i], q[4 * i + 1], q[4 * i + 2], q[4 * i + 3]];
      q[4 * i + 4] = a * w - b * x - c * y - d * z;
      q[4 * i + 5] = a * x + b * w + c * z - d * y;
      q[4 * i + 6] = a * y - b * z + c * w + d * x;
      q[4 * i + 7] = a * z + b * y - c * x + d * w;
    });
  }

  /** Writes the spline at `time` to `sample`. */
  sample(time: number, sample: SplineSample): void {
    const { rotation: m, velocity, weights } = sample;
    const first = (sample.first = splineWeights(this.knots, time, weights));
    const q = this.#quaternions;
    let w = 0;
    let x = 0;
    let y = 0;
    let z = 0;
    for (let k = 0, i = 4 * first; k < 4; k++, i += 4) {
      w += weights[k] * q[i];
      x += weights[k] * q[i + 1];
      y += weights[k] * q[i + 2];
      z += weights[k] * q[i + 3];
    }
    const s = 2 / (w * w + x * x + y * y + z * z);
    m[0] = 1 - s * (y * y + z * z);
    m[1] = s * (x * y - w * z);
    m[2] = s * (x * z + w * y);
    m[3] = s * (x * y + w * z);
    m[4] = 1 - s * (x * x + z * z);
    m[5] = s * (y * z - w * x);
    m[6] = s * (x * z - w * y);
    m[7] = s * (y * z + w * x);
    m[8] = 1 - s * (x * x + y * y);

    const { start, spacing } = this.knots;
    const u = clamp((time - start) / spacing - first, 0, 1);
    const before = ((1 - u) * (1 - u)) / 2;
    const after = (u * u) / 2;
    const { turns } = this;
    for (let k = 0; k < 3; k++) {
      const turn = before * turns[first][k] + (1 - before - after) * turns[first + 1][k] + after * turns[first + 2][k];
      velocity[k] = turn / spacing;
    }
  }

  /**
   * The spline with control point i turned by the vector at `3 * i` of `nudges`. Each turn between points is changed
   * and the chain is rebuilt, which stays right when the nudges add up to a large angle along a sweep.
   */
  nudged(nudges: Float64Array): RotationSpline {
    let carried: Matrix3 = IDENTITY_MATRIX;
    const turns = this.turns.map((turn, i) => {
      const change = (k: number): number => nudges[3 * i + 3 + k] - nudges[3 * i + k];
      const result = transform(carried, [turn[0] + change(0), turn[1] + change(1), turn[2] + change(2)]);
      carried = multiply(carried, rotationMatrix([change(0), change(1), change(2)]));
      return result;
    });
    return new RotationSpline(this.knots, turns);
  }
}
