import { RollstitchError, type Layout, type Matrix3 } from '@rollstitch/core';
import { IDENTITY_MATRIX, multiply, rotationMatrix, transpose } from '@rollstitch/math';
import { turned, type View } from '../views/view.ts';
import { boundsOn, fieldOfView, union } from './field-of-view.ts';
import { asHeld, levelRotation } from './level.ts';
import { type CanvasOptions, steering } from './options.ts';
import { type Canvas, curvedCanvas, planeCanvas, transverseCanvas } from './place.ts';
import { plumb, square } from './plumb.ts';
import { DEGREE, SURFACES } from './surface.ts';

/** Finds the canvas for the views that are to be drawn. */
export type FindCanvas = (views: readonly View[], options: CanvasOptions, signal: AbortSignal) => Promise<Canvas>;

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

/** Views in turned axes, and the rotation that took them there. */
interface Aim {
  readonly views: readonly View[];
  readonly rotation: Matrix3;
}

/** The layout of views on their canvas. */
export function layOut({ place, ...canvas }: Canvas, views: readonly View[]): Layout {
  return { ...canvas, placements: views.map(place) };
}

/** For a turning camera: `focalPx` pixels to the radian, levelled by its attitudes and then by the scene's lines. */
export function turningCanvas(attitudes: readonly Matrix3[], focalPx: number): FindCanvas {
  return async (views, options, signal) => {
    const levelBy = (held: readonly Matrix3[]): Aim => centred(turn(aimOf(views), levelRotation(held)));
    const asMoved = levelBy(attitudes);
    const level = centred(turn(asMoved, await plumb(asMoved.views, signal)));
    const sideways = levelBy(attitudes.map((attitude) => multiply(attitude, QUARTER_ROLL)));

    const aims = { cylindrical: level, transverse: sideways };
    const curved =
      (['cylindrical', 'transverse'] as const).find((kind) => latitudeOf(aims[kind]) <= CYLINDER_REACH) ?? 'spherical';
    const { projection = 'auto' } = options;
    const kind = projection !== 'auto' ? projection : reachOnPlane(facing(level)) <= PLANE_REACH ? 'plane' : curved;
    const aim =
      kind === 'transverse'
        ? turn(sideways, multiply(transpose(QUARTER_ROLL), steering(options), QUARTER_ROLL))
        : turn(kind === 'plane' ? aimAtPlane(level) : level, steering(options));
    if (!(REACH[kind](aim) <= RUNAWAY_REACH)) throw runaway(level.views, kind, curved, options);

    if (kind === 'plane') return inSceneAxes(planeCanvas(aim.views, focalPx), aim);
    if (kind === 'transverse') return inSceneAxes(transverseCanvas(aim.views, focalPx), aim);
    return inSceneAxes(curvedCanvas(fieldOfView(aim.views), kind, focalPx), aim);
  };
}

/** For a travelling camera: its plane at `scale` pixels to the unit, rolled by `roughly` and then by the scene's lines. */
export function mosaicCanvas(
  scale: number,
  roughly: (views: readonly View[]) => Matrix3 = () => IDENTITY_MATRIX,
): FindCanvas {
  return async (views, { projection = 'auto', level, centre, onWarning }, signal) => {
    const travels = `The camera of ${views[0].frame.footage.name} travels rather than turns`;
    if (projection !== 'auto' && projection !== 'plane')
      onWarning?.(`${travels}, so the canvas is a plane and not ${projection}.`);
    if (centre?.yaw || centre?.pitch) onWarning?.(`${travels}, so \`centre\` has no effect.`);
    const rough = turn(aimOf(views), roughly(views));
    const aim = turn(rough, multiply(steering({ level }), await square(rough.views, signal)));
    return inSceneAxes(planeCanvas(aim.views, scale), aim);
  };
}

function aimOf(views: readonly View[]): Aim {
  return { views, rotation: IDENTITY_MATRIX };
}

function turn({ views, rotation }: Aim, further: Matrix3): Aim {
  return { views: turned(views, further), rotation: multiply(further, rotation) };
}

function inSceneAxes(canvas: Canvas, { rotation }: Aim): Canvas {
  return { ...canvas, place: (view) => canvas.place(turned([view], rotation)[0]) };
}

function aimAtPlane(level: Aim): Aim {
  const faced = facing(level);
  if (Math.abs(tiltOf(level)) > UPRIGHT_TILT) return turn(faced, asHeld(faced.views));
  return reachOnPlane(level) <= UPRIGHT_REACH ? level : faced;
}

/** Level views turned to their middle longitude. */
function centred(level: Aim): Aim {
  const { left, right } = fieldOfView(level.views);
  return turn(level, rotationMatrix([0, -(left + right) / 2, 0]));
}

/** Centred views turned to their middle latitude too. */
function facing(aim: Aim): Aim {
  return turn(aim, rotationMatrix([tiltOf(aim), 0, 0]));
}

function tiltOf({ views }: Aim): number {
  const { top, bottom } = fieldOfView(views);
  return (top + bottom) / 2;
}

/** How far the views reach from the horizon. */
function latitudeOf({ views }: Aim): number {
  const { top, bottom } = fieldOfView(views);
  return Math.max(-top, bottom);
}

/** The angle from the plane's axis to the furthest side of the views. NaN if one looks behind it. */
function reachOnPlane({ views }: Aim): number {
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
