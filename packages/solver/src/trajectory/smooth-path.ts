import { centreOf, outlineOf, type Pose, type Size } from '@rollstitch/core';
import { poseMap } from '@rollstitch/core/internal';
import { NormalEquations } from '@rollstitch/math';
import { POSE_SIZE, poseChange } from './spline-path.ts';

/** A pose and its time in seconds. */
export interface TimedPose {
  readonly time: number;
  readonly pose: Pose;
}

const MAX_ROUNDS = 60;
/** Where the path strays too far, its pull toward the camera grows by this factor a round. */
const TIGHTENING = 1.6;

/**
 * The change from each pose to a smooth path: the one with the least acceleration that stays near the camera's.
 * It leaves a steady pan alone, also at the ends, and is drawn closer wherever `maxZoom` could not hide its edges.
 *
 * @param cutoffPeriod Motion with this period, in seconds, is halved; faster motion is removed.
 */
export function smoothingChanges(
  poses: readonly TimedPose[],
  size: Size,
  cutoffPeriod: number,
  maxZoom: number,
): Pose[] {
  const stiffness = (cutoffPeriod / (2 * Math.PI)) ** 4;
  const pulls = poses.map(() => 1);
  for (let round = 1; ; round++) {
    const changes = smooth(poses, pulls, stiffness).map((smoothed, i) => poseChange(poses[i].pose, smoothed));
    const strays = [...changes.keys()].filter((i) => zoomToHide(changes[i], size) > maxZoom);
    if (strays.length === 0 || round === MAX_ROUNDS) return changes;
    for (const i of strays) pulls[i] *= TIGHTENING;
  }
}

/** The least magnification about the centre at which a picture moved by `change` still covers the canvas. */
export function zoomToHide(change: Pose, size: Size): number {
  const centre = centreOf(size);
  const move = poseMap(size, () => change);
  const corners = outlineOf(size, 1).map(move);
  const zooms = corners.map((a, i) => {
    const b = corners[(i + 1) % 4];
    const inward = { x: a.y - b.y, y: b.x - a.x };
    const room = inward.x * (centre.x - a.x) + inward.y * (centre.y - a.y);
    return room > 0 ? (Math.abs(inward.x) * centre.x + Math.abs(inward.y) * centre.y) / room : Infinity;
  });
  return Math.max(1, ...zooms);
}

/** Minimises Σ pull · (smoothed − pose)² + stiffness · acceleration², for each number of the pose on its own. */
function smooth(poses: readonly TimedPose[], pulls: readonly number[], stiffness: number): Pose[] {
  const smoothed = poses.map(({ pose }) => pose.slice());
  const equations = new NormalEquations(poses.length, (row) => row - 2);
  for (let k = 0; k < POSE_SIZE; k++) {
    equations.clear();
    poses.forEach(({ time, pose }, i) => {
      equations.addEquation([i], [1], pose[k], pulls[i]);
      if (i < 2) return;
      const [before, after] = [poses[i - 1].time - poses[i - 2].time, time - poses[i - 1].time];
      const acceleration = [1 / before, -1 / before - 1 / after, 1 / after].map((c) => (2 * c) / (before + after));
      equations.addEquation([i - 2, i - 1, i], acceleration, 0, stiffness);
    });
    equations.solve()?.forEach((value, i) => (smoothed[i][k] = value));
  }
  return smoothed;
}
