import type { Pose } from '@rollstitch/core';
import { splineWeights, type Knots } from '@rollstitch/math';

/** The numbers in a pose. */
export const POSE_SIZE = 8;

/** The camera's pose over time, in frame periods: a cubic B-spline. */
export interface SplinePath {
  readonly knots: Knots;
  /** One pose for each control point, in turn. */
  readonly controls: Float64Array;
}

const weights = new Float64Array(4);

/** The pose at a time, written to `pose` if one is given. */
export function poseAt({ knots, controls }: SplinePath, time: number, pose: Pose = new Float64Array(POSE_SIZE)): Pose {
  const first = POSE_SIZE * splineWeights(knots, time, weights);
  for (let k = 0, i = first; k < POSE_SIZE; k++, i++) {
    pose[k] =
      weights[0] * controls[i] +
      weights[1] * controls[i + POSE_SIZE] +
      weights[2] * controls[i + 2 * POSE_SIZE] +
      weights[3] * controls[i + 3 * POSE_SIZE];
  }
  return pose;
}

/** The change from one pose to another, written to `change` if one is given. */
export function poseChange(from: Pose, to: Pose, change: Pose = new Float64Array(POSE_SIZE)): Pose {
  for (let k = 0; k < POSE_SIZE; k++) change[k] = to[k] - from[k];
  return change;
}
