import { calmPoseAt, clockOf, halfSide, warpToMoment, zoomAt } from '@rollstitch/camera';
import type { CameraPose, FollowedClip, FollowedFrame, Sensor } from '@rollstitch/camera';
import { IDENTITY_WARP } from '@rollstitch/core';
import type {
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
  const isTracked = (i: number): boolean => i > 0 && i < shot.length && shot[i].frames[0].tracked;

  for (const [i, { frames }] of shot.entries()) {
    const [own] = frames;
    const path = motion.shots[own.shot];
    const moment = own.time - (reference === 'first' ? readout.ratio / 2 : 0);
    const neighbours = NEIGHBOUR_STEPS.flatMap((step): Neighbour[] => {
      const [earliest, latest] = step < 0 ? [i + step, i] : [i, i + step];
      if (!isTracked(earliest + 1) || !isTracked(latest)) return [];
      const [other] = shot[i + step].frames;
      const {
        matches,
        frames: [{ parallax }],
      } = shot[latest];
      return [
        {
          frame: other.frame,
          warp: warpToMoment(motion, other.frame, other, moment),
          clock: clockOf(motion, other.frame, other, moment),
          earlier: step < 0,
          ...(Math.abs(step) === 1 && { matches, parallaxPx: parallax * halfSide(other.frame) }),
        },
      ];
    });
    const [before, after] = [-0.5, 0.5].map((offset) => calmPoseAt(path, moment + offset));
    const shared = {
      motion,
      readout,
      neighbours,
      clock: clockOf(motion, own.frame, own, moment),
      warp: readout.ratio === 0 ? IDENTITY_WARP : warpToMoment(motion, own.frame, own, moment),
      pose: asHomography(calmPoseAt(path, moment), own.frame, lens, 1),
      velocity: asHomography(
        after.map((value, k) => value - before[k]),
        own.frame,
        lens,
        zoomAt(path, moment),
      ),
      weak: !isTracked(i) && !isTracked(i + 1),
    };
    for (const [k, { frame }] of frames.entries()) {
      yield { ...shared, frame, startsShot: i === 0 && k === 0, repeated: k > 0 };
    }
  }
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
