import { calmPoseAt, clockOf, halfSide, warpToMoment, zoomAt } from '@rollstitch/camera';
import type { CameraPose, FollowedClip, FollowedFrame, Sensor } from '@rollstitch/camera';
import { IDENTITY_WARP } from '@rollstitch/core';
import type {
  CameraPath,
  ClipMotion,
  Lens,
  Matches,
  Neighbour,
  Pose,
  ReferenceScanline,
  TrajectoryCorrection,
} from '@rollstitch/core';
import { poseUnit } from '@rollstitch/core/internal';

/** One exposure of the sensor: a frame and any that repeat it. */
interface Exposure {
  readonly frames: FollowedFrame[];
  /** The tracks from the exposure before, if they are still held. */
  readonly matches?: Matches;
}

/** The exposures, counted from a frame's own, that may fill its borders, the nearest first. */
const NEIGHBOUR_STEPS = [-1, 1, -2, 2];
/** In frame periods: exposures further apart than this, because those between were filtered out, do not help each other. */
const LONGEST_STEP = 8;

/** The correction of every frame of a clip. `tracks` holds the matches into some frames, by their position. */
export function* correctClip(
  { motion, frames }: FollowedClip,
  tracks: ReadonlyMap<number, Matches>,
  reference: ReferenceScanline,
): Generator<TrajectoryCorrection> {
  let shot: Exposure[] = [];
  for (const [i, frame] of frames.entries()) {
    const last = shot.at(-1)?.frames;
    if (last && (last[0].shot !== frame.shot || Math.abs(frame.time - last[0].time) > LONGEST_STEP)) {
      yield* correctShot(motion, shot, reference);
      shot = [];
    }
    if (shot.length > 0 && last?.[0].time === frame.time) last.push(frame);
    else shot.push({ frames: [frame], matches: tracks.get(i) });
  }
  yield* correctShot(motion, shot, reference);
}

function* correctShot(
  motion: ClipMotion,
  shot: readonly Exposure[],
  reference: ReferenceScanline,
): Generator<TrajectoryCorrection> {
  const { readout, lens } = motion;
  for (const [i, { frames }] of shot.entries()) {
    const [own] = frames;
    const path = motion.shots[own.shot];
    const moment = own.time - (reference === 'first' ? readout.ratio / 2 : 0);
    const warp = readout.ratio === 0 ? IDENTITY_WARP : warpToMoment(motion, own.frame, own, moment);
    for (const [k, { frame }] of frames.entries()) {
      yield {
        frame,
        motion,
        readout,
        warp,
        clock: clockOf(motion, frame, own, moment),
        weak: !isTracked(shot, i) && !isTracked(shot, i + 1),
        startsShot: i === 0 && k === 0,
        repeated: k > 0,
        get neighbours() {
          return neighboursOf(motion, shot, i, moment);
        },
        pose: asHomography(calmPoseAt(path, moment), frame, lens, 1),
        velocity: asHomography(velocityAt(path, moment), frame, lens, zoomAt(path, moment)),
      };
    }
  }
}

function neighboursOf(motion: ClipMotion, shot: readonly Exposure[], i: number, moment: number): Neighbour[] {
  return NEIGHBOUR_STEPS.flatMap((step) => {
    const [earliest, latest] = step < 0 ? [i + step, i] : [i, i + step];
    if (!isTracked(shot, earliest + 1) || !isTracked(shot, latest)) return [];
    const [other] = shot[i + step].frames;
    const { matches, frames } = shot[latest];
    return {
      frame: other.frame,
      warp: warpToMoment(motion, other.frame, other, moment),
      clock: clockOf(motion, other.frame, other, moment),
      earlier: step < 0,
      ...(Math.abs(step) === 1 && { matches, parallaxPx: frames[0].parallax * halfSide(other.frame) }),
    };
  });
}

/** Whether the scenery was followed into an exposure from the one before. */
function isTracked(shot: readonly Exposure[], i: number): boolean {
  return i > 0 && i < shot.length && shot[i].frames[0].tracked;
}

function velocityAt(path: CameraPath, time: number): CameraPose {
  const before = calmPoseAt(path, time - 0.5);
  return calmPoseAt(path, time + 0.5).map((value, k) => value - before[k]);
}

/** The differential homography, in stored pixels, that a pose is through a pinhole. */
function asHomography(pose: CameraPose, sensor: Sensor, { focal }: Lens, zoom: number): Pose {
  const [shiftX, shiftY, roll, scale, stretch, shear, keystoneX, keystoneY] = pose;
  const perY = halfSide(sensor) / poseUnit(sensor);
  const perX = perY / sensor.pixelAspect;
  const curvature = 1 / (focal * focal * zoom);
  return Float64Array.of(
    ...[scale + stretch, ((shear - roll) * perX) / perY, zoom * shiftX * perX],
    ...[((shear + roll) * perY) / perX, scale - stretch, zoom * shiftY * perY],
    ...[-(keystoneX + curvature * shiftX) / perX, -(keystoneY + curvature * shiftY) / perY],
  );
}
