import type { Size } from './geometry.ts';

/**
 * A point on a camera's trajectory: the eight entries of a differential homography, summed over time.
 * The difference of two poses moves (x, y) by (p₀x + p₁y + p₂ − x·w, p₃x + p₄y + p₅ − y·w), with w = p₆x + p₇y.
 * Lengths are in {@link poseUnit}s from the picture's centre.
 */
export type Pose = Float64Array;

/** The pixels in a pose's unit of length: half the picture's longer side. */
export function poseUnit({ width, height }: Size): number {
  return Math.max(width, height) / 2;
}
