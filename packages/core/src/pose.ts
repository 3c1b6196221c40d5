import { centreOf, type Point, type Size } from './geometry.ts';
import { NOWHERE, type PointMap } from './warp.ts';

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

const TOLERANCE_PX = 2e-3;
const MAX_STEPS = 30;

/**
 * The map that carries points along a change of pose. The flow is taken halfway along each point's path, which is
 * accurate to second order and makes the opposite change the exact inverse.
 *
 * @param changeAt The change for a point that starts and ends as given; under a rolling shutter it depends on them.
 */
export function poseMap(size: Size, changeAt: (start: Point, end: Point) => Pose): PointMap {
  const centre = centreOf(size);
  const unit = poseUnit(size);
  return (start) => {
    let end = start;
    for (let step = 0; step < MAX_STEPS; step++) {
      const p = changeAt(start, end);
      const x = ((start.x + end.x) / 2 - centre.x) / unit;
      const y = ((start.y + end.y) / 2 - centre.y) / unit;
      const w = p[6] * x + p[7] * y;
      const previous = end;
      end = {
        x: start.x + unit * (p[0] * x + p[1] * y + p[2] - x * w),
        y: start.y + unit * (p[3] * x + p[4] * y + p[5] - y * w),
      };
      if (Math.abs(end.x - previous.x) + Math.abs(end.y - previous.y) < TOLERANCE_PX) return end;
    }
    return NOWHERE;
  };
}
