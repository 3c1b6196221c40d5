import { NOWHERE, type Point, type Projection } from '@rollstitch/core';
import type { Vector3 } from '@rollstitch/math';

/** A surface round the camera, unrolled. Its coordinates are in radii, with (0, 0) straight ahead. */
export interface Surface {
  /** On a curved surface, x is the longitude within half a turn of `nearX`. */
  readonly project: (ray: Vector3, nearX: number) => Point;
  readonly unproject: (point: Point) => Vector3;
}

/** The projections that have a surface of their own. The transverse one is the cylinder's, turned. */
export type SurfaceKind = Exclude<Projection['kind'], 'transverse'>;

/** One degree in radians. */
export const DEGREE = Math.PI / 180;

/** One turn in radians. */
export const FULL_TURN = 2 * Math.PI;

/** The surface of each projection. */
export const SURFACES: Readonly<Record<SurfaceKind, Surface>> = {
  plane: {
    project: ([x, y, z]) => (z > 0 ? { x: x / z, y: y / z } : NOWHERE),
    unproject: ({ x, y }) => [x, y, 1],
  },
  cylindrical: {
    project: ([x, y, z], nearX) => ({ x: longitude(x, z, nearX), y: y / Math.sqrt(x * x + z * z) }),
    unproject: ({ x, y }) => [Math.sin(x), y, Math.cos(x)],
  },
  spherical: {
    project: ([x, y, z], nearX) => ({ x: longitude(x, z, nearX), y: Math.atan2(y, Math.sqrt(x * x + z * z)) }),
    unproject: ({ x, y }) => [Math.sin(x) * Math.cos(y), Math.sin(y), Math.cos(x) * Math.cos(y)],
  },
};

function longitude(x: number, z: number, near: number): number {
  const angle = Math.atan2(x, z);
  return angle + FULL_TURN * Math.round((near - angle) / FULL_TURN);
}
