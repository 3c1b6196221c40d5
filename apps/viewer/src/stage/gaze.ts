import { clamp, type Projection, type Size } from '@rollstitch/core';

/** A panorama on a cylinder or a sphere. */
export type Surround = Size & Extract<Projection, { horizonY: number }>;

/** Where one looks, in radians: to the right of the panorama's middle, below the horizon, and how much, top to bottom. */
export interface Gaze {
  readonly yaw: number;
  readonly pitch: number;
  readonly field: number;
}

/** Beyond this, across the longer side of the view, the corners are stretched too far. */
const WIDEST_FIELD = (100 * Math.PI) / 180;
/** The closest view is this many of the panorama's pixels tall. */
const CLOSEST_PX = 150;

/** The widest view of the middle. */
export const WIDE_GAZE: Gaze = { yaw: 0, pitch: 0, field: Math.PI };

/** The nearest gaze that stays on the panorama, in a view whose width is `aspect` times its height. */
export function restrain({ yaw, pitch, field }: Gaze, surround: Surround, aspect: number): Gaze {
  const { width, height, radiusPx, horizonY, kind, wraps } = surround;
  const latitudeOf = (y: number): number =>
    kind === 'spherical' ? (y - horizonY) / radiusPx : Math.atan((y - horizonY) / radiusPx);
  const [top, bottom] = [latitudeOf(0), latitudeOf(height - 1)];
  const widest = Math.min(bottom - top, WIDEST_FIELD, 2 * Math.atan(Math.tan(WIDEST_FIELD / 2) / aspect));
  const half = clamp(field, Math.min(CLOSEST_PX / radiusPx, widest), widest) / 2;
  const reach = Math.max(0, width / (2 * radiusPx) - Math.atan(aspect * Math.tan(half)));
  return {
    yaw: wraps ? yaw : clamp(yaw, -reach, reach),
    pitch: clamp(pitch, top + half, bottom - half),
    field: 2 * half,
  };
}
