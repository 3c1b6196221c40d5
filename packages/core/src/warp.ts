import type { Point } from './geometry.ts';

/** One direction of a warp. Where it is undefined, behind the camera for one, the result is {@link NOWHERE}. */
export type PointMap = (point: Point) => Point;

/** An invertible map between two pictures. Every model ends in one, so rendering and metrics never ask which. */
export interface Warp {
  /** From the source picture to the target. */
  readonly forward: PointMap;
  /** From the target to the source: the direction that rendering samples. */
  readonly inverse: PointMap;
  /** The sample spacing, in target pixels, that resolves the warp's finest detail. Absent if it is smooth. */
  readonly detailPx?: number;
}

/** The image of a point at which a warp is undefined. */
export const NOWHERE: Point = { x: NaN, y: NaN };

/** The warp that moves nothing. */
export const IDENTITY_WARP: Warp = { forward: (point) => point, inverse: (point) => point };

/** The warp p ↦ scale · p + offset. */
export function scaleWarp(scale: number, offset: Point = { x: 0, y: 0 }): Warp {
  return {
    forward: ({ x, y }) => ({ x: scale * x + offset.x, y: scale * y + offset.y }),
    inverse: ({ x, y }) => ({ x: (x - offset.x) / scale, y: (y - offset.y) / scale }),
  };
}

/** The warp from a picture to its copy `scale` times the size, with the outer edges of both in line. */
export function resizeWarp(scale: number): Warp {
  return scaleWarp(scale, { x: (scale - 1) / 2, y: (scale - 1) / 2 });
}

/** The warp that applies the given ones in turn. */
export function composeWarps(...warps: readonly Warp[]): Warp {
  const detailPx = Math.min(...warps.map((warp) => warp.detailPx ?? Infinity));
  return {
    forward: (point) => warps.reduce((p, warp) => warp.forward(p), point),
    inverse: (point) => warps.reduceRight((p, warp) => warp.inverse(p), point),
    ...(detailPx < Infinity && { detailPx }),
  };
}

/** The same warp from its target to its source. */
export function invertWarp(warp: Warp): Warp {
  return { ...warp, forward: warp.inverse, inverse: warp.forward };
}

const NEWTON_STEPS = 20;
const NEWTON_TOLERANCE_PX = 1e-4;
const DIFFERENCE_PX = 0.25;

/** The inverse of a smooth map by Newton's method, started from `guess`. */
export function invertMap(map: PointMap, guess: PointMap = (point) => point): PointMap {
  return (target) => {
    let { x, y } = guess(target);
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const here = map({ x, y });
      const errorX = target.x - here.x;
      const errorY = target.y - here.y;
      const error = Math.abs(errorX) + Math.abs(errorY);
      if (error < NEWTON_TOLERANCE_PX) return { x, y };
      if (!Number.isFinite(error)) break;
      const right = map({ x: x + DIFFERENCE_PX, y });
      const below = map({ x, y: y + DIFFERENCE_PX });
      const a = right.x - here.x;
      const b = below.x - here.x;
      const c = right.y - here.y;
      const d = below.y - here.y;
      const scale = DIFFERENCE_PX / (a * d - b * c);
      x += (d * errorX - b * errorY) * scale;
      y += (a * errorY - c * errorX) * scale;
    }
    return NOWHERE;
  };
}
