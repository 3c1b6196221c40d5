import type { Lens } from '@rollstitch/core';
import { divisorAt, divisorSlopeAt } from './lens.ts';

/**
 * A point on a `CameraPath`: the three numbers of its turn, then the five of its travel. Only differences have a
 * meaning. Through a pinhole, a difference is a differential homography in another basis.
 */
export type CameraPose = Float64Array;

/** How many numbers of a {@link CameraPose} are the turn's, and how many there are. */
export const [TURN_SIZE, POSE_SIZE] = [3, 8];
/** Where a {@link CameraPose} has its scale. */
export const SCALE = TURN_SIZE;

/** How many numbers a flow matrix has. */
export const MATRIX_SIZE = 2 * POSE_SIZE;

/** A lens as the flow sees it. Unlike the focal length, its curvature passes smoothly through a flat picture. */
export interface Optics extends Pick<Lens, 'distortion' | 'centre'> {
  /** 1 / focal²: how much a turn bends the tracks as they cross the picture. */
  readonly curvature: number;
}

/** The optics of a lens. */
export function opticsOf({ focal, distortion, centre }: Lens): Optics {
  return { curvature: 1 / (focal * focal), distortion, centre };
}

/**
 * Writes the 2×8 matrix, row after row, that takes a change of pose to the flow at a point of the sensor.
 * It is the b(x) of Zhuang and Tran's differential homography, with the turn taken through the lens.
 */
export function writeFlowMatrix(optics: Optics, zoom: number, sensorX: number, sensorY: number, b: Float64Array): void {
  const x = sensorX - optics.centre.x;
  const y = sensorY - optics.centre.y;
  const square = (x * x + y * y) / (zoom * zoom);
  const divisor = divisorAt(optics.distortion, square);
  const slope = 2 * divisorSlopeAt(optics.distortion, square);
  // A turn moves the ray (x, y, focal · divisor). What would take it off the lens's surface is a radial flow.
  const radial = (optics.curvature + slope * divisor) / (divisor - slope * square) / zoom;
  // prettier-ignore
  {
    b[0] = zoom * divisor + radial * x * x;  b[1] = radial * x * y;                   b[2] = -y;
    b[8] = b[1];                             b[9] = zoom * divisor + radial * y * y;  b[10] = x;
    b[3] = x;   b[4] = x;    b[5] = y;   b[6] = x * x;   b[7] = x * y;
    b[11] = y;  b[12] = -y;  b[13] = x;  b[14] = x * y;  b[15] = y * y;
  }
}

const matrix = new Float64Array(MATRIX_SIZE);

/** Fills `matrices` with the flow matrices of the leading tracks, each of which is four numbers, its midpoint first. */
export function writeFlowMatrices(optics: Optics, zoom: number, tracks: Float32Array, matrices: Float32Array): void {
  for (let at = 0, next = 0; next < matrices.length; at += 4) {
    writeFlowMatrix(optics, zoom, tracks[at], tracks[at + 1], matrix);
    for (let k = 0; k < MATRIX_SIZE; k++) matrices[next++] = matrix[k];
  }
}

/** The flow along x (`axis` 0) or y (1) that a flow matrix gives for a change of pose. */
export function flowAlong(axis: number, b: Float64Array, change: CameraPose): number {
  let sum = 0;
  for (let k = 0, i = POSE_SIZE * axis; k < POSE_SIZE; k++, i++) sum += b[i] * change[k];
  return sum;
}
