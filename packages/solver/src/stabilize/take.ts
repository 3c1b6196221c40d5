import { calmPoseAt, fitPoseChange, poseWarp, USUAL_LENS, zoomAt } from '@rollstitch/camera';
import type { CameraPose, Sensor } from '@rollstitch/camera';
import { centreOf, scanTime } from '@rollstitch/core';
import type { Lens, PointMap, Pose, TimedFrame, TrajectoryCorrection, Warp } from '@rollstitch/core';

/** How many numbers of a `CameraPose` are the turn's, and where it has its scale. */
export const [TURN_SIZE, SCALE] = [3, 3];

/** One rectified picture of a take. */
export interface View {
  /** That of its frame, and those of any repeats. */
  readonly corrections: readonly TrajectoryCorrection[];
  readonly seconds: number;
  /** Without the scale of a lens that zooms, which is meant and stays. */
  readonly pose: CameraPose;
  /** The lens's. */
  readonly zoom: number;
}

/** One shot, as stabilising sees it. */
export interface Take {
  readonly sensor: Sensor;
  readonly lens: Lens;
  readonly views: readonly View[];
}

/** How to steady a take: a change of pose for each view, then one magnification. */
export interface Plan {
  readonly changes: readonly CameraPose[];
  readonly zoom: number;
}

/** Splits corrections into their shots. */
export function takesOf(corrections: readonly TrajectoryCorrection[]): Take[] {
  const timed = new Map(corrections[0]?.motion?.timeline.frames.map((frame) => [frame.index, frame]));
  return groupFrom(corrections, ({ startsShot }) => startsShot).map((shot) => {
    const [{ frame, motion }] = shot;
    const isKnown = motion && shot.every((each) => each.motion && timed.has(each.frame.index));
    const exposures = groupFrom(shot, ({ repeated }) => !repeated);
    const views = exposures.map((group): View => {
      const [{ frame, clock, pose: homography }] = group;
      if (!isKnown) return { corrections: group, seconds: frame.time, pose: asCameraPose(homography), zoom: 1 };
      const { shot, time } = timed.get(frame.index) as TimedFrame;
      const [path, moment] = [motion.shots[shot], time - scanTime(clock, centreOf(frame))];
      const pose = calmPoseAt(path, moment);
      if (path.zooms) pose[SCALE] = 0;
      return { corrections: group, seconds: moment * motion.timeline.period, pose, zoom: zoomAt(path, moment) };
    });
    const sensor = { width: frame.width, height: frame.height, pixelAspect: isKnown ? frame.pixelAspect : 1 };
    return { sensor, lens: isKnown ? motion.lens : USUAL_LENS, views };
  });
}

/** The warp that a change of pose makes of a view. */
export function changeWarp({ sensor, lens }: Take, { zoom }: View, change: CameraPose): Warp {
  return poseWarp(sensor, lens, change, zoom);
}

/** The change of pose that does to a view what `map` does. Changes do not commute, so this is how they are chained. */
export function changeLike({ sensor, lens }: Take, { zoom }: View, map: PointMap): CameraPose {
  const matches = [0.1, 0.5, 0.9].flatMap((down) =>
    [0.1, 0.5, 0.9].map((across) => {
      const [x1, y1] = [across * sensor.width, down * sensor.height];
      const { x, y } = map({ x: x1, y: y1 });
      return { x1, y1, x2: x, y2: y };
    }),
  );
  return fitPoseChange(sensor, lens, matches, zoom);
}

/** a + share · b. */
export function addPoses(a: CameraPose, b: CameraPose, share = 1): CameraPose {
  return a.map((value, k) => value + share * b[k]);
}

/** The same differential homography, as a turn through the usual lens and what that leaves. */
function asCameraPose([xx, xy, x, yx, yy, y, wx, wy]: Pose): CameraPose {
  const curvature = 1 / USUAL_LENS.focal ** 2;
  const linear = [(yx - xy) / 2, (xx + yy) / 2, (xx - yy) / 2, (xy + yx) / 2];
  return Float64Array.of(x, y, ...linear, -wx - curvature * x, -wy - curvature * y);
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
