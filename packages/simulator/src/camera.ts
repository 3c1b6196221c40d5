import { centreOf, NOWHERE, scanTime, type Matrix3, type Point, type ScanClock, type Size } from '@rollstitch/core';
import { subtract, transform, transpose, type Vector3 } from '@rollstitch/math';

/** Where a camera stands and how it is turned. */
export interface CameraPose {
  /** From the camera's axes to the world's. */
  readonly rotation: Matrix3;
  readonly position: Vector3;
}

/**
 * A picture's size and optics. The point r focal lengths from the centre sees the ray at the angle θ to the axis with
 * r · (1 + barrel · r²) = tan(kθ) / k, where k = 1 − fisheye (Gennery 2006).
 */
export interface Lens extends Size {
  readonly focalPx: number;
  readonly barrel: number;
  readonly fisheye: number;
}

/** The taking of one picture. Times are in frame periods. */
export interface Shot {
  readonly lens: Lens;
  readonly poseAt: (time: number) => CameraPose;
  /** The factor on the lens's focal length. Default 1. */
  readonly zoomAt?: (time: number) => number;
  /** When the first scanline is exposed. */
  readonly start: number;
  readonly clock: ScanClock;
}

/** A half-line in the world. Through a lens that is no fisheye, its direction has depth 1 in the camera. */
export interface Ray {
  readonly origin: Vector3;
  readonly direction: Vector3;
}

const MAX_ITERATIONS = 100;
const TOLERANCE = 1e-12;

/** The lens with a horizontal field of view, measured before any barrel distortion. */
export function createLens({ width, height }: Size, fieldOfViewDegrees: number, barrel = 0, fisheye = 0): Lens {
  const focalPx = width / 2 / radiusOf((fieldOfViewDegrees * Math.PI) / 360, fisheye);
  return { width, height, barrel, fisheye, focalPx };
}

/** The focal length of a shot at a time. */
export function focalAt({ lens, zoomAt }: Shot, time: number): number {
  return lens.focalPx * (zoomAt?.(time) ?? 1);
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
  const { barrel, fisheye } = shot.lens;
  const [centre, time] = [centreOf(shot.lens), exposureTime(shot, point)];
  const focalPx = focalAt(shot, time);
  const [x, y] = [(point.x - centre.x) / focalPx, (point.y - centre.y) / focalPx];
  const stretch = 1 + barrel * (x * x + y * y);
  const radius = stretch * Math.hypot(x, y);
  const depth = fisheye && radius ? radius / Math.tan(angleOf(radius, fisheye)) : 1;
  const { rotation, position } = shot.poseAt(time);
  return { origin: position, direction: transform(rotation, [x * stretch, y * stretch, depth]) };
}

/** Where a point of the world appears. The scanline depends on the pose and the pose on the scanline, so it iterates. */
export function project(shot: Shot, positionAt: (time: number) => Vector3): Point {
  let time = exposureTime(shot, centreOf(shot.lens));
  for (let i = 0; i < MAX_ITERATIONS && Number.isFinite(time); i++) {
    const { rotation, position } = shot.poseAt(time);
    const seen = transform(transpose(rotation), subtract(positionAt(time), position));
    const point = throughLens(shot.lens, focalAt(shot, time), seen);
    const next = exposureTime(shot, point);
    if (Math.abs(next - time) < TOLERANCE * Math.max(1, time)) return point;
    time = next;
  }
  return NOWHERE;
}

function throughLens(lens: Lens, focalPx: number, [x, y, z]: Vector3): Point {
  const offAxis = Math.hypot(x, y);
  const depth = lens.fisheye && offAxis ? offAxis / radiusOf(Math.atan2(offAxis, z), lens.fisheye) : z;
  if (!(depth > 0)) return NOWHERE;
  const scale = (focalPx * shrinkage((lens.barrel * (x * x + y * y)) / depth ** 2)) / depth;
  const centre = centreOf(lens);
  return { x: centre.x + scale * x, y: centre.y + scale * y };
}

/** How many focal lengths from the centre a ray lands, at an angle to the axis. */
function radiusOf(angle: number, fisheye: number): number {
  const k = 1 - fisheye;
  return k ? Math.tan(k * angle) / k : angle;
}

function angleOf(radius: number, fisheye: number): number {
  const k = 1 - fisheye;
  return k ? Math.atan(k * radius) / k : radius;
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
