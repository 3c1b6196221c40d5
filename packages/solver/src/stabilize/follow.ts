import type { CameraPose } from '@rollstitch/camera';
import { composeWarps, invertWarp } from '@rollstitch/core';
import { measureRoom, type Room } from './room.ts';
import type { CropWish } from './smooth-path.ts';
import { addPoses, changeLike, changeWarp, TURN_SIZE, type Plan, type Take } from './take.ts';
import { smoothInWindows } from './windows.ts';

/** In seconds. Only the quick part of the travel is wobble; holding back the rest would bend the picture. */
const TRAVEL_CUTOFF_SECONDS = 3;
/** Each round plans near the changes, and the crop, of the one before. */
const ROUNDS = 2;

/** The plan that follows a take's camera smoothly, within a crop. See `smoothPath`. */
export function followSmoothly(take: Take, cutoffSeconds: number, maxZoom: number, borrows: boolean): Plan {
  const seconds = take.views.map((view) => view.seconds);
  let poses = take.views.map(({ pose }) => pose);
  const changes = poses.map((pose) => pose.map(() => 0));
  let size = (1 + 1 / maxZoom) / 2;

  const smooth = (first: number, width: number, cutoff: number, crop?: CropWish): number => {
    const values = Float64Array.from(
      { length: width * poses.length },
      (_, i) => poses[Math.floor(i / width)][first + (i % width)],
    );
    const { offsets, size } = smoothInWindows({ seconds, values }, cutoff, crop);
    changes.forEach((change, i) => change.set(offsets.subarray(width * i, width * (i + 1)), first));
    return size;
  };
  smooth(0, TURN_SIZE, cutoffSeconds);
  for (let round = 0; round < ROUNDS; round++) {
    if (round > 0) poses = posesAsSeen(take, changes);
    for (let k = TURN_SIZE; k < poses[0].length; k++) smooth(k, 1, Math.min(cutoffSeconds, TRAVEL_CUTOFF_SECONDS));
    const rooms = measureRoom(take, changes, size, borrows).map((room, i) => beforeTurning(room, changes[i]));
    size = smooth(0, TURN_SIZE, cutoffSeconds, { rooms, leastSize: 1 / maxZoom, size: round > 0 ? size : undefined });
  }
  return { changes, zoom: Math.min(Math.max(1 / size, 1), maxZoom) };
}

/** A room that was measured after a change, for turns that start from none. */
function beforeTurning({ reach, slopes }: Room, change: CameraPose): Room {
  const used = (limit: number): number =>
    change.subarray(0, TURN_SIZE).reduce((sum, turn, k) => sum + turn * slopes[TURN_SIZE * limit + k], 0);
  return { reach: reach.map((value, limit) => value + used(limit)), slopes };
}

/**
 * The poses that, added to the changes, give the motion which the changed pictures really show. They differ from the
 * camera's because turns do not commute: a roll carries some of the shake over to the other axis.
 */
function posesAsSeen(take: Take, changes: readonly CameraPose[]): CameraPose[] {
  let seen = addPoses(take.views[0].pose, changes[0]);
  return take.views.map((view, i, views) => {
    if (i > 0) {
      const warps = [changes[i - 1], addPoses(view.pose, views[i - 1].pose, -1), changes[i]];
      const [before, step, after] = warps.map((change) => changeWarp(take, view, change));
      seen = addPoses(seen, changeLike(take, view, composeWarps(invertWarp(before), step, after).forward));
    }
    return addPoses(seen, changes[i], -1);
  });
}
