import { checkChoice, checkRange } from './errors.ts';
import { centreOf, type Point, type Size } from './geometry.ts';

/** The ways a sensor can sweep the stored picture. */
export const READOUT_DIRECTIONS = ['down', 'up', 'right', 'left'] as const;

/** `down` exposes the top row of the stored picture first, `right` its left column. */
export type ReadoutDirection = (typeof READOUT_DIRECTIONS)[number];

/** How a rolling shutter sweeps the picture. */
export interface Readout {
  /** γ: the time from the first scanline to the last, over the frame period. 0 is a global shutter. */
  readonly ratio: number;
  readonly direction: ReadoutDirection;
}

/** A readout and how it is known. */
export interface ReadoutEstimate extends Readout {
  /** `assumed` when it was not given and was not, or could not be, found from the footage. */
  readonly source: 'given' | 'estimated' | 'assumed';
  /** The standard error of an estimated ratio. */
  readonly uncertainty?: number;
}

/** What the caller knows of the readout. */
export interface ReadoutOptions {
  /** From 0 to 1. Left out, whole-clip stages estimate it, and the paper's models take 1. */
  readonly readoutRatio?: number;
  /** Left out, it is estimated with the ratio, or else `down`. */
  readonly readoutDirection?: ReadoutDirection;
}

/** The scanline whose moment a rectified picture shows. */
export type ReferenceScanline = 'first' | 'middle';

/** The readout that the options give, or `fallbackRatio` as an assumption. Throws on an impossible one. */
export function resolveReadout(options: ReadoutOptions, fallbackRatio: number): ReadoutEstimate {
  const { readoutRatio: ratio = fallbackRatio, readoutDirection: direction = 'down' } = options;
  checkRange('readoutRatio', ratio, 0, 1);
  checkChoice('readoutDirection', direction, READOUT_DIRECTIONS);
  return { ratio, direction, source: options.readoutRatio === undefined ? 'assumed' : 'given' };
}

/** When each pixel is exposed, in frame periods after the first scanline: `perX · x + perY · y + offset`. */
export interface ScanClock {
  readonly perX: number;
  readonly perY: number;
  readonly offset: number;
}

/** The clock of a picture. Its centre is exposed at half the ratio, whichever way the shutter runs. */
export function scanClock({ ratio, direction }: Readout, size: Size): ScanClock {
  const perX = { down: 0, up: 0, right: ratio, left: -ratio }[direction] / size.width;
  const perY = { down: ratio, up: -ratio, right: 0, left: 0 }[direction] / size.height;
  const centre = centreOf(size);
  return { perX, perY, offset: ratio / 2 - perX * centre.x - perY * centre.y };
}

/** When a point is exposed, in frame periods after the first scanline. */
export function scanTime({ perX, perY, offset }: ScanClock, { x, y }: Point): number {
  return perX * x + perY * y + offset;
}

/** When the reference scanline is exposed, in frame periods after the first. */
export function referenceTime({ ratio }: Readout, reference: ReferenceScanline): number {
  return reference === 'first' ? 0 : ratio / 2;
}

/** What to tell a user whose footage did not show its readout. */
export function assumedReadoutWarning(name: string, { ratio }: Readout): string {
  return (
    `${name} does not show its readout ratio, so ${ratio} is assumed. To measure it, run rollstitch analyze ` +
    'on a few seconds of deliberate shaking from the same camera and mode, and give the result as `readoutRatio`.'
  );
}
