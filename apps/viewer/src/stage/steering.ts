import { clamp, type Point } from '@rollstitch/core';
import type { Settings } from '../job.ts';
import type { Stitched } from '../results.ts';

/** How a panorama is turned. */
export type Steering = Pick<Settings, 'level' | 'centre'>;

const DEGREES = 180 / Math.PI;

/** The steering that moves the scene in the middle of a panorama by a step in pixels. */
export function moved({ level, centre }: Steering, step: Point, focalPx: number): Steering {
  const yaw = centre.yaw - (DEGREES * step.x) / focalPx;
  const pitch = centre.pitch + (DEGREES * step.y) / focalPx;
  return { level, centre: { yaw: tidy(yaw - 360 * Math.round(yaw / 360)), pitch: tidy(clamp(pitch, -90, 90)) } };
}

/** The steering that turns the scene clockwise, by `radians` on the screen at `reachPx` from the middle. */
export function turned(
  { level, centre }: Steering,
  radians: number,
  reachPx: number,
  projection: Stitched['projection'],
): Steering {
  // On a curved canvas a turn lifts the horizon by the sine of the longitude, and not in proportion to it.
  const longitude = 'radiusPx' in projection ? reachPx / projection.radiusPx : 0;
  const gain = longitude > 0 ? longitude / Math.sin(Math.min(longitude, Math.PI / 2)) : 1;
  return { centre, level: tidy(clamp(level + DEGREES * gain * radians, -180, 180)) };
}

function tidy(degrees: number): number {
  return Number(degrees.toFixed(1));
}
