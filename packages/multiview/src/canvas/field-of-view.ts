import { centreOf, outlineOf, type Point } from '@rollstitch/core';
import { sees, type View } from '../views/view.ts';
import { FULL_TURN, type Surface, SURFACES } from './surface.ts';

/** The smallest and largest coordinates of something. NaN if a part of it is nowhere. */
export interface Bounds {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

/** The longitudes and latitudes that level views cover. */
export interface FieldOfView extends Bounds {
  /** Whether they cover every longitude. */
  readonly wraps: boolean;
  /** The longitude of a view's centre, between `left` and `right`. */
  readonly longitudeOf: (view: View) => number;
}

/** The bounds of a view on a surface. */
export function boundsOn(surface: Surface, view: View, nearX: number): Bounds {
  const points = outlineOf(view.frame, 16).map((pixel): Point => surface.project(view.toRay(pixel), nearX));
  return union(points.map(({ x, y }) => ({ left: x, right: x, top: y, bottom: y })));
}

/** The bounds that hold all the given ones. */
export function union(parts: readonly Bounds[]): Bounds {
  return parts.reduce((a, b) => ({
    left: Math.min(a.left, b.left),
    right: Math.max(a.right, b.right),
    top: Math.min(a.top, b.top),
    bottom: Math.max(a.bottom, b.bottom),
  }));
}

/** What level views cover. Unless that is the full circle, it is cut open at its widest gap. */
export function fieldOfView(views: readonly View[]): FieldOfView {
  const longitudeOf = (view: View): number => SURFACES.spherical.project(view.toRay(centreOf(view.frame)), 0).x;
  const parts = views.map((view) => boundsOnSphere(view, longitudeOf(view)));
  const around = (angle: number): number => angle - FULL_TURN * Math.floor(angle / FULL_TURN);
  const gapsBefore = parts.map((part) => {
    const covered = parts.some(({ left, right }) => around(part.left - 1e-9 - left) <= right - left);
    return covered ? 0 : Math.min(...parts.map(({ right }) => around(part.left - right)));
  });
  const widestGap = Math.max(...gapsBefore);
  if (widestGap === 0) return { ...union(parts), left: -Math.PI, right: Math.PI, wraps: true, longitudeOf };

  const { left } = parts[gapsBefore.indexOf(widestGap)];
  return {
    ...union(parts),
    left,
    right: left + FULL_TURN - widestGap,
    wraps: false,
    longitudeOf: (view) => left + around(longitudeOf(view) - left),
  };
}

function boundsOnSphere(view: View, centre: number): Bounds {
  const bounds = boundsOn(SURFACES.spherical, view, centre);
  const everyLongitude = { ...bounds, left: -Math.PI, right: Math.PI };
  if (sees(view, [0, -1, 0])) return { ...everyLongitude, top: -Math.PI / 2 };
  return sees(view, [0, 1, 0]) ? { ...everyLongitude, bottom: Math.PI / 2 } : bounds;
}
