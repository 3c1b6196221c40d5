import { NOWHERE, RollstitchError, type Layout, type Matrix3, type Placement, type Projection } from '@rollstitch/core';
import { rotationMatrix } from '@rollstitch/core/internal';
import { turned, type View } from '../views/view.ts';
import { type Bounds, boundsOn, type FieldOfView, fieldOfView, union } from './field-of-view.ts';
import { levelRotation } from './level.ts';
import { plumb } from './plumb.ts';
import { FULL_TURN, SURFACES } from './surface.ts';

/** The projections that can be asked for. */
export const PROJECTIONS = ['auto', 'plane', 'cylindrical', 'spherical'] as const;

/** A projection, or `auto` to choose one by the field of view. */
export type ProjectionChoice = (typeof PROJECTIONS)[number];

/** Places some of an alignment's views on a canvas. */
export type LayOut = (
  views: readonly View[],
  projection: ProjectionChoice,
  signal: AbortSignal,
) => Layout | Promise<Layout>;

const DEGREE = Math.PI / 180;
/** `auto` keeps to a plane, on which straight lines stay straight, while no side is further than this from its axis. */
const PLANE_REACH = 60 * DEGREE;
/** And then to a cylinder, up to this latitude. */
const CYLINDER_REACH = 55 * DEGREE;
/** Past this angle a plane or a cylinder magnifies thirtyfold, and is refused. */
const RUNAWAY_REACH = 80 * DEGREE;
/** A plane stands upright, which keeps verticals parallel, unless its sides then reach further than this. */
const UPRIGHT_REACH = 66 * DEGREE;
/** Nor does it if the camera looks up or down by more than this. */
const UPRIGHT_TILT = 30 * DEGREE;

/**
 * Places the views of a turning camera on a canvas with `focalPx` pixels to the radian, levelled by its attitudes.
 * Those of a sweep that fits a plane tell too little, so there the pictures' vertical edges have the last word.
 */
export async function layOutTurning(
  views: readonly View[],
  attitudes: readonly Matrix3[],
  focalPx: number,
  choice: ProjectionChoice,
  signal: AbortSignal,
): Promise<Layout> {
  const level = turned(views, levelRotation(attitudes));
  const field = fieldOfView(level);
  const { facing, tilt } = aim(level);
  const planeReach = reachOnPlane(facing);
  const latitude = Math.max(-field.top, field.bottom);

  const curved = latitude <= CYLINDER_REACH ? 'cylindrical' : 'spherical';
  const kind = choice !== 'auto' ? choice : planeReach <= PLANE_REACH ? 'plane' : curved;
  if (!({ plane: planeReach, cylindrical: latitude, spherical: 0 }[kind] <= RUNAWAY_REACH)) {
    const [across, down] = [field.right - field.left, field.bottom - field.top].map((a) => Math.round(a / DEGREE));
    throw new RollstitchError(
      'runaway-canvas',
      `${views[0].frame.footage.name} covers ${across}° by ${down}°, which is too much for the ${kind} projection. ` +
        `Set \`projection\` to ${curved} or auto.`,
    );
  }
  if (kind !== 'plane') return { ...layOutCurved(level, field, kind, focalPx), focalPx };
  if (Math.abs(tilt) > UPRIGHT_TILT) return { ...layOutPlane(facing, focalPx), focalPx };
  const plumbed = aim(await plumb(level, signal));
  const standsUpright = reachOnPlane(plumbed.upright) <= UPRIGHT_REACH;
  return { ...layOutPlane(standsUpright ? plumbed.upright : plumbed.facing, focalPx), focalPx };
}

/** Level views turned to their middle longitude, and then also by `tilt` to their middle latitude. */
function aim(level: readonly View[]): { upright: View[]; facing: View[]; tilt: number } {
  const { left, right, top, bottom } = fieldOfView(level);
  const upright = turned(level, rotationMatrix([0, -(left + right) / 2, 0]));
  const tilt = (top + bottom) / 2;
  return { upright, facing: turned(upright, rotationMatrix([tilt, 0, 0])), tilt };
}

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

function layOutCurved(
  views: readonly View[],
  field: FieldOfView,
  kind: 'cylindrical' | 'spherical',
  focalPx: number,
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

/** `centreX` is where the view lies on the surface, and it is nowhere further than `reachX` from there. */
function place(
  { frame, toRay, toPixel }: View,
  kind: Projection['kind'],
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

/** The angle from the plane's axis to the furthest side of the views. NaN if one looks behind it. */
function reachOnPlane(views: readonly View[]): number {
  const { left, right, top, bottom } = union(views.map((view) => boundsOn(SURFACES.plane, view, 0)));
  return Math.atan(Math.max(-left, right, -top, bottom));
}

function pixelsIn(length: number, scale: number): number {
  return Math.floor(length * scale + 1e-3) + 1;
}
