import { sampleGrid, scanTime } from '@rollstitch/core';
import type {
  CorrectionWarps,
  PointMap,
  ScanClock,
  Size,
  TrajectoryCorrection,
  VectorGrid,
  Warp,
} from '@rollstitch/core';
import { invertFolding } from '@rollstitch/core/internal';
import { tabulateShifts } from './grids.ts';

/** A correction's warps with a drift over the rectified picture added to the camera's motion. */
export function driftingWarps(correction: TrajectoryCorrection, drift: VectorGrid): CorrectionWarps {
  const { frame, warp, clock, neighbours } = correction;
  return {
    warp: addDrift(tabulate(warp.inverse, frame), clock, drift),
    neighbours: neighbours.map((other) => ({
      frame: other.frame,
      warp: addDrift(other.warp.inverse, other.clock, drift),
    })),
  };
}

function addDrift(cameraInverse: PointMap, clock: ScanClock, drift: VectorGrid): Warp {
  const inverse: PointMap = (point) => {
    const still = cameraInverse(point);
    const velocity = sampleGrid(drift, point);
    // A point that drifts across the scanlines meets the shutter at another time.
    const time = scanTime(clock, still) / Math.max(1 - clock.perX * velocity.x - clock.perY * velocity.y, 0.25);
    return { x: still.x + time * velocity.x, y: still.y + time * velocity.y };
  };
  return { inverse, forward: invertFolding(inverse), detailPx: drift.spacing };
}

/** The same smooth map, quicker to evaluate at every vertex of a dense mesh. */
function tabulate(map: PointMap, size: Size): PointMap {
  const shifts = tabulateShifts(map, size);
  return (point) => {
    const { x, y } = sampleGrid(shifts, point);
    return { x: point.x + x, y: point.y + y };
  };
}
