import { IDENTITY_WARP, scanClock, scanTime } from '@rollstitch/core';
import type {
  Neighbour,
  Point,
  Pose,
  ReadoutEstimate,
  ReferenceScanline,
  ScanClock,
  Size,
  TrajectoryCorrection,
  Warp,
} from '@rollstitch/core';
import { poseMap, referenceTime } from '@rollstitch/core/internal';
import type { Shot } from './shots.ts';
import { POSE_SIZE, poseAt, poseChange, type SplinePath } from './spline-path.ts';

/** The exposures, counted from a frame's own, that may fill its borders, the nearest first. */
const NEIGHBOUR_STEPS = [-1, 1, -2, 2];

/** The correction of every frame of a shot. */
export function* correctShot(
  shot: Shot,
  path: SplinePath,
  readout: ReadoutEstimate,
  reference: ReferenceScanline,
): Generator<TrajectoryCorrection> {
  const [size] = shot[0].frames;
  const sweep = scanClock(readout, size);
  const isTracked = (i: number): boolean => i < shot.length && shot[i].matches.length > 0;

  for (const [i, exposure] of shot.entries()) {
    const moment = exposure.time + referenceTime(readout, reference);
    const pose = poseAt(path, moment);
    const clockOf = (k: number): ScanClock => ({ ...sweep, offset: sweep.offset + shot[k].time - moment });
    const neighbours = NEIGHBOUR_STEPS.flatMap((step): Neighbour[] => {
      const [earliest, latest] = step < 0 ? [i + step, i] : [i, i + step];
      if (earliest < 0 || !isTracked(earliest + 1) || !isTracked(latest)) return [];
      const clock = clockOf(i + step);
      const warp = warpToMoment(path, size, clock, moment, pose);
      const matches = Math.abs(step) === 1 ? shot[latest].matches : undefined;
      return [{ frame: shot[i + step].frames[0], warp, clock, earlier: step < 0, matches }];
    });
    const shared = {
      readout,
      neighbours,
      clock: clockOf(i),
      warp: readout.ratio === 0 ? IDENTITY_WARP : warpToMoment(path, size, clockOf(i), moment, pose),
      pose,
      velocity: poseChange(poseAt(path, moment - 0.5), poseAt(path, moment + 0.5)),
      weak: !isTracked(i) && !isTracked(i + 1),
    };
    for (const [k, frame] of exposure.frames.entries()) {
      yield { ...shared, frame, startsShot: i === 0 && k === 0, repeated: k > 0 };
    }
  }
}

// Work space shared by all warps: a clip has five for every frame.
const change: Pose = new Float64Array(POSE_SIZE);

/** From a picture whose pixels were exposed at `moment` plus their `clock` time, to the scene `atMoment`. */
function warpToMoment(path: SplinePath, size: Size, clock: ScanClock, moment: number, atMoment: Pose): Warp {
  const poseOf = (pixel: Point): Pose => poseAt(path, moment + scanTime(clock, pixel), change);
  return {
    forward: poseMap(size, (pixel) => poseChange(poseOf(pixel), atMoment, change)),
    inverse: poseMap(size, (_, pixel) => poseChange(atMoment, poseOf(pixel), change)),
  };
}
