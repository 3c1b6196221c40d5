import { composeWarps, NOWHERE, RollstitchError, uprightWarp } from '@rollstitch/core';
import type { Placement, Projection, Size } from '@rollstitch/core';
import type { View } from '../views/view.ts';
import { type Bounds, boundsOn, fieldOfView, type FieldOfView, union } from './field-of-view.ts';
import { FULL_TURN, type SurfaceKind, SURFACES } from './surface.ts';

/** A canvas that just holds some views, and can place any other. */
export interface Canvas extends Size {
  readonly projection: Projection;
  readonly place: (view: View) => Placement;
}

/** The plane z = 1, at `scale` pixels to its unit. */
export function planeCanvas(views: readonly View[], scale: number): Canvas {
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
    place: (view) => place(view, 'plane', bounds, scale, 0, Infinity),
  };
}

/** A cylinder or a sphere round level views, at `focalPx` pixels to the radian. */
export function curvedCanvas(field: FieldOfView, kind: 'cylindrical' | 'spherical', focalPx: number): Canvas {
  const { wraps, longitudeOf } = field;
  const width = wraps ? Math.round(FULL_TURN * focalPx) : pixelsIn(field.right - field.left, focalPx);
  const radiusPx = wraps ? width / FULL_TURN : focalPx;
  const bounds = kind === 'spherical' ? field : { ...field, top: Math.tan(field.top), bottom: Math.tan(field.bottom) };
  return {
    width,
    height: pixelsIn(bounds.bottom - bounds.top, radiusPx),
    projection: { kind, radiusPx, horizonY: -bounds.top * radiusPx, wraps },
    place: (view) => place(view, kind, bounds, radiusPx, longitudeOf(view), wraps ? Infinity : Math.PI),
  };
}

/** A cylinder that lies on its side. The views are level with the pictures' down for their right. */
export function transverseCanvas(views: readonly View[], focalPx: number): Canvas {
  const field = fieldOfView(views);
  // No canvas wraps from its bottom to its top, so a full circle shows its ends twice.
  const { left, right } = union(views.map((view) => boundsOn(SURFACES.spherical, view, field.longitudeOf(view))));
  const lying = curvedCanvas({ ...field, left, right, wraps: false }, 'cylindrical', focalPx);
  const quarterTurn = uprightWarp({ ...lying, orientation: 6 });
  return {
    width: lying.height,
    height: lying.width,
    projection: { kind: 'transverse', radiusPx: focalPx },
    place: (view) => ({ frame: view.frame, warp: composeWarps(lying.place(view).warp, quarterTurn) }),
  };
}

/** `centreX` is where the view lies on the surface, and it is nowhere further than `reachX` from there. */
function place(
  { frame, toRay, toPixel, detailPx }: View,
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
      ...(detailPx !== undefined && { detailPx }),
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
