import { displacementWarp, IDENTITY_WARP, Matches, sampleGrid } from '@rollstitch/core';
import type { AlignedPair, Motion, Neighbour, ReadoutEstimate, TrajectoryCorrection, Warp } from '@rollstitch/core';
import { map, pairwise, pipe, type OperatorFunction } from 'rxjs';
import { cameraSpacing, tabulateShifts } from './grids.ts';
import { isAdjacent, sideToward, withTrackedRemainder } from './remainder.ts';

/** The motion between two frames of a trajectory. */
export interface TrajectoryMotion extends Motion {
  readonly readout: ReadoutEstimate;
}

/**
 * Gives the warp from each frame of a trajectory to the next: the camera's motion, and a field for what the tracks
 * show beyond it. It uses no pixels, so it compares fairly with the pairwise models.
 *
 * @example
 * pairs.pipe(fitTrajectory(), alignFrames());
 */
export function alignFrames(): OperatorFunction<TrajectoryCorrection, AlignedPair<TrajectoryMotion>> {
  return pipe(
    pairwise(),
    map(([earlier, later]) => {
      const next = later.repeated ? undefined : earlier.neighbours.find((other) => isAdjacent(other) && !other.earlier);
      const pair = { from: earlier.frame, to: later.frame, matches: next?.matches ?? new Matches() };
      if (!next && !later.repeated) return { ...pair, fit: { ok: false, reason: 'too few points were tracked' } };
      const warp = next ? warpToward(earlier, next) : IDENTITY_WARP;
      return { ...pair, fit: { ok: true, motion: { warp, readout: earlier.readout }, inliers: pair.matches } };
    }),
  );
}

function warpToward({ frame, warp: own }: TrajectoryCorrection, neighbour: Neighbour): Warp {
  const rectifying = tabulateShifts(own.forward, frame, cameraSpacing(frame, own));
  const { cameraFlow, remainder } = withTrackedRemainder(sideToward(neighbour, rectifying));
  const warp = displacementWarp((point) => {
    const [camera, rest] = [sampleGrid(cameraFlow, point), sampleGrid(remainder, point)];
    return { x: camera.x + rest.x, y: camera.y + rest.y };
  });
  return { ...warp, detailPx: cameraFlow.spacing };
}
