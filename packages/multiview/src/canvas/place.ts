import { composeWarps, NOWHERE, RollstitchError, uprightWarp, type Layout, type Placement } from '@rollstitch/core';
import type { View } from '../views/view.ts';
import { type Bounds, boundsOn, fieldOfView, type FieldOfView, union } from './field-of-view.ts';
import { FULL_TURN, type SurfaceKind, SURFACES } from './surface.ts';

/** Places views on the plane z = 1, at `scale` pixels to its unit. */
export function layOutPlane(views: readonly View[], scale: number): Layout {
  const bounds = union(views.map((view) => boundsOn(SURFACES.plane, view, 0)));
  if (!Number.isFinite(bounds.right - bounds.left + bounds.bottom - bounds.top)) {
    throw new RollstitchError(
      'runaway-canvas',
      `The frames of ${views[0].frame.footage.name} do not fit on one plane. Stitch a shorter part of it.`,
    );
  }
  return {
    width: pixelsIn(bounds.right - bounds.left, scale),
    height: pixelsIn(bounds.bottom - bounds.top, scale),
    projection: { kind: 'plane' },
    placements: views.map((view) => place(view, 'plane', bounds, scale, 0, Infinity)),
  };
}

/** Places level views on a cylinder or a sphere, at `focalPx` pixels to the radian. */
export function layOutCurved(
  views: readonly View[],
  kind: 'cylindrical' | 'spherical',
  focalPx: number,
  field: FieldOfView = fieldOfView(views),
): Layout {
  const { wraps, longitudes } = field;
  const width = wraps ? Math.round(FULL_TURN * focalPx) : pixelsIn(field.right - field.left, focalPx);
  const radiusPx = wraps ? width / FULL_TURN : focalPx;
  const bounds = kind === 'spherical' ? field : { ...field, top: Math.tan(field.top), bottom: Math.tan(field.bottom) };
  return {
    width,
    height: pixelsIn(bounds.bottom - bounds.top, radiusPx),
    projection: { kind, radiusPx, horizonY: -bounds.top * radiusPx, wraps },
    placements: views.map((view, i) => place(view, kind, bounds, radiusPx, longitudes[i], wraps ? Infinity : Math.PI)),
  };
}

/** Places views on a cylinder that lies on its side. They are level with the pictures' down for their right. */
export function layOutTransverse(views: readonly View[], focalPx: number): Layout {
  const field = fieldOfView(views);
  // No canvas wraps from its bottom to its top, so a full circle shows its ends twice.
  const { left, right } = union(views.map((view, i) => boundsOn(SURFACES.spherical, view, field.longitudes[i])));
  const lying = layOutCurved(views, 'cylindrical', focalPx, { ...field, left, right, wraps: false });
  const quarterTurn = uprightWarp({ ...lying, orientation: 6 });
  return {
    width: lying.height,
    height: lying.width,
    projection: { kind: 'transverse', radiusPx: focalPx },
    placements: lying.placements.map(({ frame, warp }) => ({ frame, warp: composeWarps(warp, quarterTurn) })),
  };
}

/** `centreX` is where the view lies on the surface, and it is nowhere further than `reachX` from there. */
function place(
  { frame, toRay, toPixel }: View,
  kind: SurfaceKind,
  { left, top }: Bounds,
  scale: number,
  centreX: number,
  reachX: number,
): Placement {
  const { project, unproject } = SURFACES[kind];
  return {
    frame,
    warp: {
      forward: (pixel) => {
        const { x, y } = project(toRay(pixel), centreX);
        return { x: (x - left) * scale, y: (y - top) * scale };
      },
      inverse: (point) => {
        const x = point.x / scale + left;
        return Math.abs(x - centreX) > reachX ? NOWHERE : toPixel(unproject({ x, y: point.y / scale + top }));
      },
    },
  };
}

function pixelsIn(length: number, scale: number): number {
  return Math.floor(length * scale + 1e-3) + 1;
}
