import { centreOf, composeWarps, followCorrection, scaleWarp } from '@rollstitch/core';
import type { Correction, Pose, Size, TrajectoryCorrection, Warp } from '@rollstitch/core';
import { checkRange, poseMap } from '@rollstitch/core/internal';
import { mergeMap, pipe, toArray, type OperatorFunction } from 'rxjs';
import { smoothingChanges, zoomToHide } from './smooth-path.ts';

/** Options of {@link stabilize}. */
export interface StabilizeOptions {
  /** From 0, which changes nothing, to 1, which irons out motion with periods up to three seconds. Default 0.5. */
  readonly strength?: number;
  /** The most that the picture may be magnified to hide its moving edges, from 1 to 2. Default 1.15. */
  readonly maxZoom?: number;
}

const LONGEST_PERIOD_SECONDS = 3;

/**
 * Steadies the camera by moving each frame onto a smoothed copy of its trajectory. The move joins the rectifying
 * warp, so the picture is still resampled once. Each shot gets one zoom: the least that hides its edges.
 *
 * @example
 * frames.pipe(trackCorners(), fitTrajectory(), stabilize({ strength: 0.8 }), rectify());
 */
export function stabilize({ strength = 0.5, maxZoom = 1.15 }: StabilizeOptions = {}): OperatorFunction<
  TrajectoryCorrection,
  Correction
> {
  checkRange('strength', strength, 0, 1);
  checkRange('maxZoom', maxZoom, 1, 2);
  return pipe(
    toArray(),
    mergeMap((corrections) =>
      groupFrom(corrections, ({ startsShot }) => startsShot).flatMap((shot) =>
        stabilizeShot(shot, strength * LONGEST_PERIOD_SECONDS, maxZoom),
      ),
    ),
  );
}

function stabilizeShot(shot: readonly TrajectoryCorrection[], cutoffPeriod: number, maxZoom: number): Correction[] {
  const size = shot[0].frame;
  const exposures = groupFrom(shot, ({ repeated }) => !repeated);
  const poses = exposures.map(([{ frame, pose }]) => ({ time: frame.time, pose }));
  const changes = smoothingChanges(poses, size, cutoffPeriod, maxZoom);
  const needed = changes.reduce((most, change) => Math.max(most, zoomToHide(change, size)), 1);
  return exposures.flatMap((corrections, i) => {
    const steadying = steadyingWarp(size, changes[i], Math.min(needed, maxZoom));
    return corrections.map((correction) => followCorrection(correction, steadying));
  });
}

function steadyingWarp(size: Size, change: Pose, zoom: number): Warp {
  const back = change.map((value) => -value);
  const centre = centreOf(size);
  return composeWarps(
    { forward: poseMap(size, () => change), inverse: poseMap(size, () => back) },
    scaleWarp(zoom, { x: (1 - zoom) * centre.x, y: (1 - zoom) * centre.y }),
  );
}

/** Splits a list before each item that `starts` a group. */
function groupFrom<T>(items: readonly T[], starts: (item: T) => boolean): T[][] {
  const groups: T[][] = [];
  for (const item of items) {
    if (groups.length === 0 || starts(item)) groups.push([]);
    groups[groups.length - 1].push(item);
  }
  return groups;
}
