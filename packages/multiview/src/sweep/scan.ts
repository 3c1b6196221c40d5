import { clamp, type Point, type Readout, type ReadoutDirection, type ReadoutEstimate } from '@rollstitch/core';
import type { CameraFit } from './refine-camera.ts';

/** The largest standard error at which an estimate is believed. */
const MOST_UNCERTAINTY = 0.1;
/** Nearly every sensor reads down its stored rows. Another direction must stand out by this many standard errors. */
const UNUSUAL_ERRORS = 4;

/** A readout as signed ratios along the stored x and y. In this form all four directions are one smooth fit. */
export function scanOf({ ratio, direction }: Readout): Point {
  return { down: { x: 0, y: ratio }, up: { x: 0, y: -ratio }, right: { x: ratio, y: 0 }, left: { x: -ratio, y: 0 } }[
    direction
  ];
}

/** The readout that a fit of the scan found, or undefined if the footage does not tell. */
export function readoutFrom(
  { camera: { scan }, scanUncertainty }: CameraFit,
  given: ReadoutDirection | undefined,
): ReadoutEstimate | undefined {
  const sideways = Math.abs(scan.x) > Math.abs(scan.y);
  const direction = given ?? (sideways ? (scan.x > 0 ? 'right' : 'left') : scan.y > 0 ? 'down' : 'up');
  const axis = scanOf({ ratio: 1, direction });
  const ratio = scan.x * axis.x + scan.y * axis.y;
  // No sensor scans at a slant, so a scan across the axis is a measure of what the model misses.
  const slant = Math.abs(scan.x * axis.y) + Math.abs(scan.y * axis.x);
  const uncertainty = Math.max(axis.x === 0 ? scanUncertainty.y : scanUncertainty.x, slant / 3);
  if (!(uncertainty < MOST_UNCERTAINTY)) return undefined;
  const global = ratio < 2 * uncertainty + 0.01;
  if (!global && direction !== (given ?? 'down') && ratio < UNUSUAL_ERRORS * uncertainty) return undefined;
  return {
    ratio: global ? 0 : clamp(ratio, 0, 1),
    direction: global ? (given ?? 'down') : direction,
    source: 'estimated',
    uncertainty,
  };
}
