import { halfSide, type CameraPose } from '@rollstitch/camera';
import { centreOf, type Point } from '@rollstitch/core';
import { changeWarp, TURN_SIZE, type Take, type View } from './take.ts';

/**
 * The points of the crop that must stay on the picture, as shares of its half width and height: the corners, and the
 * middle of each side for lenses that bend the sides.
 */
const POINTS: readonly Point[] = [-1, 0, 1].flatMap((y) => [-1, 0, 1].flatMap((x) => (x || y ? { x, y } : [])));
/** Each point has a limit across each side on which it lies. */
const LIMITS = POINTS.flatMap((point) => (['x', 'y'] as const).flatMap((axis) => (point[axis] ? { point, axis } : [])));

/** How many limits each view has. */
export const LIMIT_COUNT = LIMITS.length;

/** In half sides: the widest strip that is taken from other frames. Parallax tears a wider one. */
const MAX_BORROWED = 0.04;
/** In radians or so: small enough for a derivative. */
const NUDGE = 0.01;

/**
 * How far a view may be turned, by the inclusion constraint of Grundmann et al. (2011). With the crop's size as a share
 * of the picture's, each limit reads: size + `slopes` · further turn ≤ `reach`.
 */
export interface Room {
  readonly reach: Float64Array;
  /** Three numbers for each limit. */
  readonly slopes: Float64Array;
}

/**
 * The room of each view of a take, near the given changes and crop size.
 *
 * @param borrows Whether a point may lie on a neighbouring frame instead. Each takes the one that leaves it most room.
 *   If not, the rolling shutter's own border is left to `rectify`.
 */
export function measureRoom(take: Take, changes: readonly CameraPose[], size: number, borrows: boolean): Room[] {
  const centre = centreOf(take.sensor);
  const pixelOf = ({ x, y }: Point, share: number): Point => ({
    x: centre.x * (1 + share * x),
    y: centre.y * (1 + share * y),
  });
  const most = MAX_BORROWED * halfSide(take.sensor);
  const slopesByZoom = new Map<string, Float64Array>();
  const slopesOf = (view: View): Float64Array => {
    const nudged = Array.from({ length: TURN_SIZE }, (_, k) =>
      changeWarp(
        take,
        view,
        view.pose.map((_, i) => (i === k ? NUDGE : 0)),
      ),
    );
    const slopes = LIMITS.flatMap(({ point, axis }) => {
      const pixel = pixelOf(point, size);
      return nudged.map(
        ({ inverse }) => (point[axis] * (inverse(pixel)[axis] - pixel[axis])) / NUDGE / centre[axis] || 0,
      );
    });
    return Float64Array.from(slopes);
  };

  return take.views.map((view, i) => {
    const [correction] = view.corrections;
    const { inverse } = changeWarp(take, view, changes[i]);
    const reach = POINTS.flatMap((point) => {
      const [edge, wanted] = [pixelOf(point, 1), inverse(pixelOf(point, size))];
      const axes = (['x', 'y'] as const).filter((axis) => point[axis]);
      const finite = (seen: Point): Point => (Number.isNaN(seen.x) ? edge : seen);
      const own = borrows ? finite(correction.warp.forward(edge)) : edge;
      const spareIn = (seen: Point): number[] =>
        axes.map(
          (axis) => point[axis] * (own[axis] - wanted[axis]) + Math.min(point[axis] * (seen[axis] - own[axis]), most),
        );
      let spare = spareIn(own);
      for (const { warp } of borrows ? correction.neighbours : []) {
        const other = spareIn(warp.forward(edge));
        if (Math.min(...other) > Math.min(...spare)) spare = other;
      }
      return axes.map((axis, k) => size + (Number.isNaN(spare[k]) ? -size : spare[k] / centre[axis]));
    });
    const key = view.zoom.toPrecision(2);
    const slopes = slopesByZoom.get(key) ?? slopesOf(view);
    slopesByZoom.set(key, slopes);
    return { reach: Float64Array.from(reach), slopes };
  });
}

/** The largest crop, as a share of the picture, that the given changes leave inside every view. */
export function largestCrop(take: Take, changes: readonly CameraPose[], borrows: boolean): number {
  const refine = (size: number): number =>
    measureRoom(take, changes, size, borrows).reduce((least, { reach }) => Math.min(least, ...reach), 1);
  return refine(Math.max(refine(1), 0));
}
