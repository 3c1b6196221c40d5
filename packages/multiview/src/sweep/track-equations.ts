import { centreOf, clamp, type Frame, type Matches } from '@rollstitch/core';
import type { NormalEquations } from '@rollstitch/math';
import { sensorWarp } from '../views/lens.ts';
import { SplineSample } from './rotation-spline.ts';
import { SCAN_REACH, type TurningCamera } from './turning-camera.ts';

/** The unknowns that follow the spline's: the focal length's logarithm, k₁, k₂, and the scan along x and along y. */
export const SHARED_COUNT = 5;

/** The matches of two frames, ready for the fit. Lengths are in half diagonals. */
export interface Observations {
  readonly fromTime: number;
  readonly toTime: number;
  /** For each end of each match: its place on the upright sensor, then in widths and heights from the stored centre. */
  readonly points: Float32Array;
  /** How far each match was from the camera's prediction when it was last measured. */
  readonly errors: Float64Array;
}

/** Prepares the matches of two frames of the size of `frame`. */
export function observe(frame: Frame, fromTime: number, toTime: number, { coordinates }: Matches): Observations {
  const sensor = sensorWarp(frame);
  const centre = centreOf(frame);
  const points = new Float32Array(2 * coordinates.length);
  for (let i = 0; i < coordinates.length; i += 2) {
    const { x, y } = sensor.forward({ x: coordinates[i], y: coordinates[i + 1] });
    points[2 * i] = x;
    points[2 * i + 1] = y;
    points[2 * i + 2] = (coordinates[i] - centre.x) / frame.width;
    points[2 * i + 3] = (coordinates[i + 1] - centre.y) / frame.height;
  }
  return { fromTime, toTime, points, errors: new Float64Array(coordinates.length / 4) };
}

const [source, target] = [new SplineSample(), new SplineSample()];
/** The slopes of an error's x, then of its y: to turning the ray about the scene's axes, and to the shared unknowns. */
const turnSlopes = new Float64Array(6);
const sharedSlopes = new Float64Array(2 * SHARED_COUNT);
const error = new Float64Array(2);

/**
 * Adds the Gauss-Newton equations of the matches' reprojection errors, under a Geman-McClure loss of the given scale.
 * The unknowns are a small turn of each control point about the scene's axes, then the shared ones.
 */
export function addObservations(
  system: NormalEquations,
  camera: TurningCamera,
  observations: Observations,
  scale: number,
  weight: number,
): void {
  const { errors } = observations;
  for (let i = 0; i < errors.length; i++) {
    errors[i] = measure(camera, observations, i);
    if (errors[i] < Infinity) accumulate(system, weight / (1 + (errors[i] / scale) ** 2) ** 2);
  }
}

/** Brings the errors of matches up to date. */
export function measureErrors(camera: TurningCamera, observations: Observations): void {
  const { errors } = observations;
  for (let i = 0; i < errors.length; i++) errors[i] = measure(camera, observations, i);
}

function measure(camera: TurningCamera, { fromTime, toTime, points }: Observations, index: number): number {
  const { spline, scan } = camera;
  const at = 8 * index;
  spline.sample(fromTime + clamp(scan.x * points[at + 2] + scan.y * points[at + 3], -SCAN_REACH, SCAN_REACH), source);
  spline.sample(toTime + clamp(scan.x * points[at + 6] + scan.y * points[at + 7], -SCAN_REACH, SCAN_REACH), target);
  return linearise(camera, points, at);
}

/** Works out one match's error and slopes, and returns the error's length. */
function linearise({ focal, distortion }: TurningCamera, points: Float32Array, at: number): number {
  const a = source.rotation;
  const b = target.rotation;
  const k1 = distortion[0];
  const k2 = distortion[1];
  const square1 = points[at] ** 2 + points[at + 1] ** 2;
  const square2 = points[at + 4] ** 2 + points[at + 5] ** 2;
  const gain1 = 1 + square1 * (k1 + k2 * square1);
  const gain2 = 1 + square2 * (k1 + k2 * square2);
  const u = (points[at] * gain1) / focal;
  const v = (points[at + 1] * gain1) / focal;
  const rayX = a[0] * u + a[1] * v + a[2];
  const rayY = a[3] * u + a[4] * v + a[5];
  const rayZ = a[6] * u + a[7] * v + a[8];
  const depth = b[2] * rayX + b[5] * rayY + b[8] * rayZ;
  if (!(depth > 0.05)) return Infinity;
  // Errors are scaled back to the sensor. Otherwise a lens that shrinks the picture would seem to fit better.
  const toSensor = 1 / (1 + square2 * (2 * k1 + 3 * k2 * square2));

  for (let axis = 0; axis < 2; axis++) {
    const slope = (b[axis] * rayX + b[3 + axis] * rayY + b[6 + axis] * rayZ) / depth;
    const seen = points[at + 4 + axis];
    const miss = (error[axis] = (focal * slope - seen * gain2) * toSensor);
    // The gradient of the error with respect to the ray.
    const factor = (focal * toSensor) / depth;
    const x = factor * (b[axis] - slope * b[2]);
    const y = factor * (b[3 + axis] - slope * b[5]);
    const z = factor * (b[6 + axis] - slope * b[8]);
    const turnX = (turnSlopes[3 * axis] = rayY * z - rayZ * y);
    const turnY = (turnSlopes[3 * axis + 1] = rayZ * x - rayX * z);
    const turnZ = (turnSlopes[3 * axis + 2] = rayX * y - rayY * x);

    const inward = x * a[2] + y * a[5] + z * a[8];
    const early = turnX * source.velocity[0] + turnY * source.velocity[1] + turnZ * source.velocity[2];
    const late = turnX * target.velocity[0] + turnY * target.velocity[1] + turnZ * target.velocity[2];
    const row = SHARED_COUNT * axis;
    sharedSlopes[row] = focal * slope * toSensor + inward;
    sharedSlopes[row + 1] = (-inward * square1) / gain1 - (seen + 2 * miss) * square2 * toSensor;
    sharedSlopes[row + 2] = (-inward * square1 * square1) / gain1 - (seen + 3 * miss) * square2 * square2 * toSensor;
    sharedSlopes[row + 3] = early * points[at + 2] - late * points[at + 6];
    sharedSlopes[row + 4] = early * points[at + 3] - late * points[at + 7];
  }
  return Math.sqrt(error[0] * error[0] + error[1] * error[1]);
}

/** The control points that a match depends on, in rising order, and its weight at the source less that at the target. */
const controls = new Int32Array(8);
const shares = new Float64Array(8);

function listControls(): number {
  const low = Math.min(source.first, target.first);
  const distance = Math.abs(source.first - target.first);
  const count = 4 + Math.min(distance, 4);
  for (let i = 0; i < count; i++) {
    const control = (controls[i] = low + (i < 4 ? i : i + distance + 4 - count));
    const atSource = control - source.first;
    const atTarget = control - target.first;
    shares[i] =
      (atSource >= 0 && atSource < 4 ? source.weights[atSource] : 0) -
      (atTarget >= 0 && atTarget < 4 ? target.weights[atTarget] : 0);
  }
  return count;
}

/** Every control point has the same slopes but for its share, so one small block is spread over the system. */
function accumulate({ size, matrix, rowOffset, rightSide }: NormalEquations, weight: number): void {
  const count = listControls();
  const sharedStart = size - SHARED_COUNT;
  for (let k = 0; k < 3 + SHARED_COUNT; k++) {
    const slopeX = weight * (k < 3 ? turnSlopes[k] : sharedSlopes[k - 3]);
    const slopeY = weight * (k < 3 ? turnSlopes[3 + k] : sharedSlopes[SHARED_COUNT + k - 3]);
    const pull = -(slopeX * error[0] + slopeY * error[1]);
    const x = slopeX * turnSlopes[0] + slopeY * turnSlopes[3];
    const y = slopeX * turnSlopes[1] + slopeY * turnSlopes[4];
    const z = slopeX * turnSlopes[2] + slopeY * turnSlopes[5];
    if (k < 3) {
      for (let i = 0; i < count; i++) {
        const row = 3 * controls[i] + k;
        const offset = rowOffset[row];
        rightSide[row] += shares[i] * pull;
        for (let j = 0; j <= i; j++) {
          const share = shares[i] * shares[j];
          const at = offset + 3 * controls[j];
          matrix[at] += share * x;
          if (j < i || k > 0) matrix[at + 1] += share * y;
          if (j < i || k > 1) matrix[at + 2] += share * z;
        }
      }
      continue;
    }
    const offset = rowOffset[sharedStart + k - 3];
    rightSide[sharedStart + k - 3] += pull;
    for (let j = 0; j < count; j++) {
      const at = offset + 3 * controls[j];
      matrix[at] += shares[j] * x;
      matrix[at + 1] += shares[j] * y;
      matrix[at + 2] += shares[j] * z;
    }
    for (let j = 0; j <= k - 3; j++) {
      matrix[offset + sharedStart + j] += slopeX * sharedSlopes[j] + slopeY * sharedSlopes[SHARED_COUNT + j];
    }
  }
}
