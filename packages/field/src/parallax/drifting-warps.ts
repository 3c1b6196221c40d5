import { sampleGrid, scanTime } from '@rollstitch/core';
import type { CorrectionWarps, PointMap, ScanClock, Size, TrajectoryCorrection, Warp } from '@rollstitch/core';
import { invertFolding } from '@rollstitch/core/internal';
import type { Drift } from './drift.ts';
import { cameraSpacing, sampleScalars, tabulateShifts } from './grids.ts';

/** A correction's warps with a drift over the rectified picture added to the camera's motion. */
export function driftingWarps(correction: TrajectoryCorrection, drift: Drift): CorrectionWarps {
  const { frame, warp, clock, neighbours } = correction;
  // The renderer asks at so many vertices that a camera which does not vibrate is quicker to interpolate.
  const cameraInverse =
    warp.detailPx === undefined ? tabulate(warp.inverse, frame, cameraSpacing(frame, warp)) : warp.inverse;
  const toNeighbours = withGrowth(drift);
  return {
    warp: addDrift(cameraInverse, clock, drift),
    neighbours: neighbours.map((other) => ({
      frame: other.frame,
      warp: addDrift(other.warp.inverse, other.clock, toNeighbours),
    })),
  };
}

/** The drift between the rectified moment and a lone side. */
function withGrowth(drift: Drift): Drift {
  const { velocity, looming } = drift;
  if (!looming) return drift;
  const vectors = velocity.vectors.map((value, i) => value * (1 + looming.share * looming.growth[i >> 1]));
  return { ...drift, velocity: { ...velocity, vectors } };
}

function addDrift(cameraInverse: PointMap, clock: ScanClock, drift: Drift): Warp {
  const inverse: PointMap = (point) => {
    const scenery = cameraInverse(point);
    const attached = sampleScalars(drift.velocity, drift.attachment, point.x, point.y);
    const x = scenery.x + attached * (point.x - scenery.x);
    const y = scenery.y + attached * (point.y - scenery.y);
    const velocity = sampleGrid(drift.velocity, point);
    // A point that drifts across the scanlines meets the shutter at another time.
    const time = scanTime(clock, { x, y }) / Math.max(1 - clock.perX * velocity.x - clock.perY * velocity.y, 0.25);
    return { x: x + time * velocity.x, y: y + time * velocity.y };
  };
  return { inverse, forward: invertFolding(inverse), detailPx: drift.velocity.spacing };
}

function tabulate(map: PointMap, size: Size, spacing: number): PointMap {
  const shifts = tabulateShifts(map, size, spacing);
  return (point) => {
    const { x, y } = sampleGrid(shifts, point);
    return { x: point.x + x, y: point.y + y };
  };
}
