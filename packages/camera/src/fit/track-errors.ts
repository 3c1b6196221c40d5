import type { Readout } from '@rollstitch/core';
import { POSE_SIZE, writeFlowMatrix, type Optics } from '../flow.ts';
import { poseAt, type Curves } from '../path.ts';
import { sweepOf, type Link } from './link.ts';

/** A path's poses at even, close times, between which it is as good as straight. */
export interface PoseTable {
  readonly start: number;
  readonly perPeriod: number;
  readonly poses: Float64Array;
}

/** How the leading tracks of a link stand against a path. */
export interface TrackErrors {
  /** Four numbers a track: its error along x and y, then the shift that the path's turn gives it. */
  readonly errors: Float32Array;
  readonly squares: Float32Array;
}

/** Entries of a table for each knot of its finest spline. With these it errs by under a hundredth of a pixel. */
const ENTRIES_PER_KNOT = 8;

/** A camera at rest. */
export const AT_REST: PoseTable = { start: 0, perPeriod: 1, poses: new Float64Array(2 * POSE_SIZE) };

const b = new Float64Array(2 * POSE_SIZE);
const pose = new Float64Array(POSE_SIZE);

/** Tabulates a path. Looking a pose up takes a tenth of the time of evaluating its splines. */
export function tabulate(path: Curves): PoseTable {
  const { start, count, spacing } = path.vibration ?? path.turn;
  const perPeriod = ENTRIES_PER_KNOT / spacing;
  const poses = new Float64Array(POSE_SIZE * (ENTRIES_PER_KNOT * (count - 3) + 1));
  for (let at = 0; at < poses.length; at += POSE_SIZE) {
    poseAt(path, start + at / POSE_SIZE / perPeriod, pose);
    for (let k = 0; k < POSE_SIZE; k++) poses[at + k] = pose[k];
  }
  return { start, perPeriod, poses };
}

/** Measures up to `most` tracks: b(midpoint) · (pose(t₂) − pose(t₁)) − flow, at the times of their two scanlines. */
export function measureTracks(
  link: Link,
  table: PoseTable,
  optics: Optics,
  readout: Readout,
  most = Infinity,
): TrackErrors {
  const { tracks, zoom } = link;
  const { start, perPeriod, poses } = table;
  const sweep = sweepOf(readout, link);
  const [perX, perY] = [sweep.x * readout.ratio * perPeriod, sweep.y * readout.ratio * perPeriod];
  const [first, second] = [(link.startTime - start) * perPeriod, (link.endTime - start) * perPeriod];
  const last = poses.length / POSE_SIZE - 2;
  const count = Math.min(tracks.length / 4, most);
  const storage = new Float32Array(5 * count);
  for (let track = 0, at = 0; track < count; track++, at += 4) {
    const middle = perX * tracks[at] + perY * tracks[at + 1];
    const half = (perX * tracks[at + 2] + perY * tracks[at + 3]) / 2;
    const early = first + middle - half;
    const late = second + middle + half;
    const from = Math.max(Math.min(early | 0, last), 0);
    const to = Math.max(Math.min(late | 0, last), 0);
    writeFlowMatrix(optics, zoom, tracks[at], tracks[at + 1], b);
    let x = -tracks[at + 2];
    let y = -tracks[at + 3];
    for (let k = 0, i = POSE_SIZE * from, j = POSE_SIZE * to; k < POSE_SIZE; k++, i++, j++) {
      const change =
        poses[j] +
        (late - to) * (poses[j + POSE_SIZE] - poses[j]) -
        poses[i] -
        (early - from) * (poses[i + POSE_SIZE] - poses[i]);
      if (k < 2) storage[at + 2 + k] = change;
      x += b[k] * change;
      y += b[POSE_SIZE + k] * change;
    }
    storage[at] = x;
    storage[at + 1] = y;
    storage[4 * count + track] = x * x + y * y;
  }
  return { errors: storage.subarray(0, 4 * count), squares: storage.subarray(4 * count) };
}
