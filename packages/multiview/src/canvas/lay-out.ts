import { RollstitchError, type Layout, type Matrix3 } from '@rollstitch/core';
import { multiply, rotationMatrix, transpose } from '@rollstitch/math';
import { turned, type View } from '../views/view.ts';
import { boundsOn, fieldOfView, union } from './field-of-view.ts';
import { asHeld, levelRotation } from './level.ts';
import { type CanvasOptions, steering } from './options.ts';
import { layOutCurved, layOutPlane, layOutTransverse } from './place.ts';
import { plumb } from './plumb.ts';
import { DEGREE, SURFACES } from './surface.ts';

/** Places some of an alignment's views on a canvas. */
export type LayOut = (views: readonly View[], options: CanvasOptions, signal: AbortSignal) => Layout | Promise<Layout>;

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

/** How far views reach towards where each projection runs away. */
const REACH = { plane: reachOnPlane, cylindrical: latitudeOf, transverse: latitudeOf, spherical: () => 0 };

/**
 * Places the views of a turning camera on a canvas with `focalPx` pixels to the radian, levelled by its attitudes.
 * Those of a sweep that fits a plane tell too little, so there the pictures' vertical edges have the last word.
 */
export async function layOutTurning(
  views: readonly View[],
  attitudes: readonly Matrix3[],
  focalPx: number,
  options: CanvasOptions,
  signal: AbortSignal,
): Promise<Layout> {
  const { projection = 'auto' } = options;
  const level = centred(turned(views, levelRotation(attitudes)));
  const sideways = centred(turned(views, levelRotation(attitudes.map((attitude) => multiply(attitude, QUARTER_ROLL)))));
  const curved =
    latitudeOf(level) <= CYLINDER_REACH
      ? 'cylindrical'
      : latitudeOf(sideways) <= CYLINDER_REACH
        ? 'transverse'
        : 'spherical';
  const kind = projection !== 'auto' ? projection : reachOnPlane(facing(level)) <= PLANE_REACH ? 'plane' : curved;

  const steered =
    kind === 'transverse'
      ? turned(sideways, multiply(transpose(QUARTER_ROLL), steering(options), QUARTER_ROLL))
      : turned(kind === 'plane' ? await aimAtPlane(level, signal) : level, steering(options));
  if (!(REACH[kind](steered) <= RUNAWAY_REACH)) throw runaway(level, kind, curved, options);
  if (kind === 'plane') return layOutPlane(steered, focalPx);
  return kind === 'transverse' ? layOutTransverse(steered, focalPx) : layOutCurved(steered, kind, focalPx);
}

/** Places the views of a travelling camera on their plane, at `scale` pixels to its unit. */
export function layOutMosaic(views: readonly View[], scale: number, options: CanvasOptions): Layout {
  const { projection = 'auto', level, centre, onWarning } = options;
  const travels = `The camera of ${views[0].frame.footage.name} travels rather than turns`;
  if (projection !== 'auto' && projection !== 'plane')
    onWarning?.(`${travels}, so the canvas is a plane and not ${projection}.`);
  if (centre?.yaw || centre?.pitch) onWarning?.(`${travels}, so \`centre\` has no effect.`);
  return layOutPlane(turned(views, steering({ level })), scale);
}

async function aimAtPlane(level: readonly View[], signal: AbortSignal): Promise<readonly View[]> {
  if (Math.abs(tiltOf(level)) > UPRIGHT_TILT) return asHeld(facing(level));
  const upright = centred(await plumb(level, signal));
  return reachOnPlane(upright) <= UPRIGHT_REACH ? upright : facing(upright);
}

/** Level views turned to their middle longitude. */
function centred(level: readonly View[]): View[] {
  const { left, right } = fieldOfView(level);
  return turned(level, rotationMatrix([0, -(left + right) / 2, 0]));
}

/** Centred views turned to their middle latitude too. */
function facing(views: readonly View[]): View[] {
  return turned(views, rotationMatrix([tiltOf(views), 0, 0]));
}

function tiltOf(views: readonly View[]): number {
  const { top, bottom } = fieldOfView(views);
  return (top + bottom) / 2;
}

/** How far the views reach from the horizon. */
function latitudeOf(views: readonly View[]): number {
  const { top, bottom } = fieldOfView(views);
  return Math.max(-top, bottom);
}

/** The angle from the plane's axis to the furthest side of the views. NaN if one looks behind it. */
function reachOnPlane(views: readonly View[]): number {
  const { left, right, top, bottom } = union(views.map((view) => boundsOn(SURFACES.plane, view, 0)));
  return Math.atan(Math.max(-left, right, -top, bottom));
}

function runaway(views: readonly View[], kind: string, curved: string, { level, centre }: CanvasOptions): Error {
  const { left, right, top, bottom } = fieldOfView(views);
  const [across, down] = [right - left, bottom - top].map((angle) => Math.round(angle / DEGREE));
  const advice =
    level || centre
      ? ' at this `level` and `centre`. Bring them nearer to 0, or set `projection` to spherical.'
      : `. Set \`projection\` to ${curved} or auto.`;
  return new RollstitchError(
    'runaway-canvas',
    `${views[0].frame.footage.name} covers ${across}° by ${down}°, which is too much for the ${kind} projection${advice}`,
  );
}
