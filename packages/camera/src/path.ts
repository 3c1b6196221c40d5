import type { CameraPath, Lens } from '@rollstitch/core';
import { IDENTITY_MATRIX, multiply, rotationMatrix, splineWeights, type Knots, type Matrix3 } from '@rollstitch/math';
import { POSE_SIZE, SCALE, TURN_SIZE, type CameraPose } from './flow.ts';

/** A spline in any kind of array. */
export interface Curve extends Knots {
  readonly controls: ArrayLike<number>;
}

/** The splines of a `CameraPath`, and the numbers of the pose that each adds to. */
export const LAYERS = {
  turn: { first: 0, size: TURN_SIZE },
  travel: { first: TURN_SIZE, size: POSE_SIZE - TURN_SIZE },
  vibration: { first: 0, size: TURN_SIZE },
} as const;

/** The name of one of a path's splines. */
export type Layer = keyof typeof LAYERS;

/** A path's splines. */
export type Curves = { readonly turn: Curve } & { readonly [Name in Layer]?: Curve };

const weights = new Float64Array(4);

/** The pose at a time, vibration included. It is written to `pose` if one is given. */
export function poseAt(path: Curves, time: number, pose: CameraPose = new Float64Array(POSE_SIZE)): CameraPose {
  for (let k = 0; k < POSE_SIZE; k++) pose[k] = 0;
  addPose(path, time, 1, pose);
  return pose;
}

/** The pose at a time, had the camera not vibrated: the one that a rectified frame shows. */
export function calmPoseAt({ turn, travel }: Curves, time: number): CameraPose {
  return poseAt({ turn, travel }, time);
}

/** Adds `factor` times the pose at a time to `sum`. */
export function addPose({ turn, travel, vibration }: Curves, time: number, factor: number, sum: CameraPose): void {
  addCurve(turn, LAYERS.turn, time, factor, sum);
  if (travel) addCurve(travel, LAYERS.travel, time, factor, sum);
  if (vibration) addCurve(vibration, LAYERS.vibration, time, factor, sum);
}

function addCurve(
  curve: Curve,
  layer: { first: number; size: number },
  time: number,
  factor: number,
  sum: CameraPose,
): void {
  const { controls } = curve;
  const { first, size } = layer;
  for (let k = first, i = size * splineWeights(curve, time, weights); k < first + size; k++, i++) {
    sum[k] +=
      factor *
      (weights[0] * controls[i] +
        weights[1] * controls[i + size] +
        weights[2] * controls[i + 2 * size] +
        weights[3] * controls[i + 3 * size]);
  }
}

/** The change from one pose to another. */
export function poseChange(from: CameraPose, to: CameraPose): CameraPose {
  return to.map((value, k) => value - from[k]);
}

/** By how much the lens magnifies at a time, beside its widest. */
export function zoomAt(path: CameraPath, time: number): number {
  return path.zooms ? Math.exp(poseAt(path, time)[SCALE]) : 1;
}

/**
 * The camera's orientation, without its vibration, at each of rising times a frame or so apart: the rotation that
 * takes its rays then to its rays at the first.
 */
export function orientationsOf(path: CameraPath, { focal }: Lens, times: readonly number[]): Matrix3[] {
  const poses = times.map((time) => calmPoseAt(path, time));
  let orientation = IDENTITY_MATRIX;
  return poses.map((pose, i) => {
    const [x, y, roll] = poseChange(poses[Math.max(i - 1, 0)], pose);
    return (orientation = multiply(orientation, rotationMatrix([y / focal, -x / focal, -roll])));
  });
}
