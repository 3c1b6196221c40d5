import { centreOf, NOWHERE, scanTime, type Matrix3, type Point, type ScanClock, type Size } from '@rollstitch/core';
import { subtract, transform, transpose, type Vector3 } from '@rollstitch/math';

/** Where a camera stands and how it is turned. */
export interface CameraPose {
  /** From the camera's axes to the world's. */
  readonly rotation: Matrix3;
  readonly position: Vector3;
}

/** A picture's size and optics. The point p, in focal lengths from the centre, sees the ray p · (1 + barrel · |p|²). */
export interface Lens extends Size {
  readonly focalPx: number;
  readonly barrel: number;
}

/** The taking of one picture. Times are in frame periods. */
export interface Shot {
  readonly lens: Lens;
  readonly poseAt: (time: number) => CameraPose;
  /** When the first scanline is exposed. */
  readonly start: number;
  readonly clock: ScanClock;
}

/** A half-line in the world. Its direction has depth 1 in the camera that cast it. */
export interface Ray {
  readonly origin: Vector3;
  readonly direction: Vector3;
}

const MAX_ITERATIONS = 100;
const TOLERANCE = 1e-12;

/** The lens with a horizontal field of view, measured before any distortion. */
export function createLens({ width, height }: Size, fieldOfViewDegrees: number, barrel = 0): Lens {
  return { width, height, barrel, focalPx: width / 2 / Math.tan((fieldOfViewDegrees * Math.PI) / 360) };
}

/** What a global shutter would take, `delay` after the shot's first scanline. */
export function freeze(shot: Shot, delay: number): Shot {
  return { ...shot, clock: { perX: 0, perY: 0, offset: delay } };
}

/** When a point of the picture is exposed. */
export function exposureTime({ start, clock }: Shot, point: Point): number {
  return start + scanTime(clock, point);
}

/** The ray that a point of the picture sees, from the pose of its own scanline. */
export function castRay(shot: Shot, point: Point): Ray {
  const { focalPx, barrel } = shot.lens;
  const centre = centreOf(shot.lens);
  const [x, y] = [(point.x - centre.x) / focalPx, (point.y - centre.y) / focalPx];
  const stretch = 1 + barrel * (x * x + y * y);
  const { rotation, position } = shot.poseAt(exposureTime(shot, point));
  return { origin: position, direction: transform(rotation, [x * stretch, y * stretch, 1]) };
}

/** Where a point of the world appears. The scanline depends on the pose and the pose on the scanline, so it iterates. */
export function project(shot: Shot, positionAt: (time: number) => Vector3): Point {
  let time = exposureTime(shot, centreOf(shot.lens));
  for (let i = 0; i < MAX_ITERATIONS && Number.isFinite(time); i++) {
    const { rotation, position } = shot.poseAt(time);
    const point = throughLens(shot.lens, transform(transpose(rotation), subtract(positionAt(time), position)));
    const next = exposureTime(shot, point);
    if (Math.abs(next - time) < TOLERANCE * Math.max(1, time)) return point;
    time = next;
  }
  return NOWHERE;
}

function throughLens(lens: Lens, [x, y, depth]: Vector3): Point {
  if (!(depth > 0)) return NOWHERE;
  const scale = (lens.focalPx * shrinkage((lens.barrel * (x * x + y * y)) / depth ** 2)) / depth;
  const centre = centreOf(lens);
  return { x: centre.x + scale * x, y: centre.y + scale * y };
}

/** The s with s · (1 + strength · s²) = 1, by Newton's method. */
function shrinkage(strength: number): number {
  for (let i = 0, s = 1; i < MAX_ITERATIONS; i++) {
    const step = (s + strength * s ** 3 - 1) / (1 + 3 * strength * s * s);
    s -= step;
    if (Math.abs(step) < TOLERANCE) return s;
  }
  return NaN;
}
