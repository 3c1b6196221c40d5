import { invalidOption, type Matrix3, type Reporting } from '@rollstitch/core';
import { checkChoice, checkRange } from '@rollstitch/core/internal';
import { multiply, rotationMatrix } from '@rollstitch/math';
import { DEGREE } from './surface.ts';

const PROJECTIONS = ['auto', 'plane', 'cylindrical', 'spherical', 'transverse'] as const;

/** What a user can say of the canvas. `level` and `centre` start from what is found automatically. */
export interface CanvasOptions extends Pick<Reporting, 'onWarning'> {
  /** Default `auto`: a plane, a cylinder or a sphere, by the field of view. */
  readonly projection?: (typeof PROJECTIONS)[number];
  /** Turns the scene clockwise about the centre, in degrees. Default 0. */
  readonly level?: number;
  /** Moves the projection's centre through the scene, in degrees: `yaw` to the right, and then `pitch` up. */
  readonly centre?: { readonly yaw: number; readonly pitch: number };
}

/** Throws `invalid-option` for a canvas that cannot be. */
export function checkCanvasOptions({ projection = 'auto', level = 0, centre }: CanvasOptions): void {
  checkChoice('projection', projection, PROJECTIONS);
  checkRange('level', level, -180, 180);
  if (centre !== undefined && !(Math.abs(centre?.yaw) <= 360 && Math.abs(centre.pitch) <= 90)) {
    const received = typeof centre === 'object' ? `${centre?.yaw},${centre?.pitch}` : centre;
    throw invalidOption('centre', 'a yaw from -360 to 360 and a pitch from -90 to 90', received);
  }
}

/** The rotation from the automatic canvas's axes to those that the user asked for. */
export function steering({ level = 0, centre: { yaw, pitch } = { yaw: 0, pitch: 0 } }: CanvasOptions): Matrix3 {
  return multiply(
    rotationMatrix([0, 0, level * DEGREE]),
    rotationMatrix([-pitch * DEGREE, 0, 0]),
    rotationMatrix([0, -yaw * DEGREE, 0]),
  );
}
