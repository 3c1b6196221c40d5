import { RollstitchError, type Layout, type Matrix3 } from '@rollstitch/core';
import { multiply, rotationMatrix } from '@rollstitch/math';
import { turned, type View } from '../views/view.ts';
import { boundsOn, type FieldOfView, fieldOfView, union } from './field-of-view.ts';
import { asHeld, levelRotation } from './level.ts';
import { layOutCurved, layOutPlane, layOutTransverse } from './place.ts';
import { plumb } from './plumb.ts';
import { SURFACES } from './surface.ts';

/** The projections that can be asked for. */
export const PROJECTIONS = ['auto', 'plane', 'cylindrical', 'spherical', 'transverse'] as const;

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
/** And then to a cylinder, standing or else lying, up to this latitude. */
const CYLINDER_REACH = 55 * DEGREE;
/** Past this angle a plane or a cylinder magnifies thirtyfold, and is refused. */
const RUNAWAY_REACH = 80 * DEGREE;
/** A plane stands upright, which keeps verticals parallel, unless its sides then reach further than this. */
const UPRIGHT_REACH = 66 * DEGREE;
/** Nor does it if the camera looks up or down by more than this. */
const UPRIGHT_TILT = 30 * DEGREE;
/** Takes a camera's right to its down. */
const QUARTER_ROLL = rotationMatrix([0, 0, Math.PI / 2]);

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
  const sideways = turned(views, levelRotation(attitudes.map((attitude) => multiply(attitude, QUARTER_ROLL))));
  const sidewaysField = fieldOfView(sideways);
  const { facing, tilt } = aim(level);
  const reach = {
    plane: reachOnPlane(facing),
    cylindrical: latitudeOf(field),
    transverse: latitudeOf(sidewaysField),
    spherical: 0,
  };

  const curved = (['cylindrical', 'transverse'] as const).find((kind) => reach[kind] <= CYLINDER_REACH) ?? 'spherical';
  const kind = choice !== 'auto' ? choice : reach.plane <= PLANE_REACH ? 'plane' : curved;
  if (!(reach[kind] <= RUNAWAY_REACH)) {
    const [across, down] = [field.right - field.left, field.bottom - field.top].map((a) => Math.round(a / DEGREE));
    throw new RollstitchError(
      'runaway-canvas',
      `${views[0].frame.footage.name} covers ${across}° by ${down}°, which is too much for the ${kind} projection. ` +
        `Set \`projection\` to ${curved} or auto.`,
    );
  }
  if (kind === 'transverse') return { ...layOutTransverse(sideways, sidewaysField, focalPx), focalPx };
  if (kind !== 'plane') return { ...layOutCurved(level, field, kind, focalPx), focalPx };
  if (Math.abs(tilt) > UPRIGHT_TILT) return { ...layOutPlane(asHeld(facing), focalPx), focalPx };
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

/** How far a field of view reaches from the horizon. */
function latitudeOf({ top, bottom }: FieldOfView): number {
  return Math.max(-top, bottom);
}

/** The angle from the plane's axis to the furthest side of the views. NaN if one looks behind it. */
function reachOnPlane(views: readonly View[]): number {
  const { left, right, top, bottom } = union(views.map((view) => boundsOn(SURFACES.plane, view, 0)));
  return Math.atan(Math.max(-left, right, -top, bottom));
}
