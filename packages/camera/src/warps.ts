import { NOWHERE, scanClock } from '@rollstitch/core';
import type { ClipMotion, Lens, PointMap, ScanClock, TimedFrame, Warp } from '@rollstitch/core';
import { flowAlong, opticsOf, POSE_SIZE, writeFlowMatrix, type CameraPose } from './flow.ts';
import { addPose, calmPoseAt, zoomAt } from './path.ts';
import { halfSide, type Sensor } from './sensor.ts';

/** The most that the next step may be expected to move a pixel. */
const TOLERANCE_PX = 2e-4;
const MAX_STEPS = 30;
/** In frame periods: how far beyond its readout a frame's path is followed. Scanlines further out do not exist. */
const SCAN_MARGIN = 0.25;

// Work space shared by all warps: a clip has five for every frame.
const flowMatrix = new Float64Array(2 * POSE_SIZE);
const change: CameraPose = new Float64Array(POSE_SIZE);

/** When each stored pixel of a frame was exposed, in frame periods after `moment`. */
export function clockOf({ readout }: ClipMotion, sensor: Sensor, { time }: TimedFrame, moment: number): ScanClock {
  const clock = scanClock(readout, sensor);
  return { ...clock, offset: clock.offset - readout.ratio / 2 + time - moment };
}

/**
 * From a frame to the picture that a global shutter would have taken through the same lens at `moment`, a time on its
 * shot within a few frames of it. By default that is the moment of its middle scanline.
 */
export function warpToMoment(motion: ClipMotion, sensor: Sensor, frame: TimedFrame, moment = frame.time): Warp {
  const path = motion.shots[frame.shot];
  const { perX, perY, offset } = clockOf(motion, sensor, frame, 0);
  const reach = motion.readout.ratio / 2 + SCAN_MARGIN;
  const target = calmPoseAt(path, moment);
  const zoom = zoomAt(path, (frame.time + moment) / 2);
  const changeFrom = (x: number, y: number, sign: number): CameraPose => {
    for (let k = 0; k < POSE_SIZE; k++) change[k] = sign * target[k];
    const time = Math.min(Math.max(perX * x + perY * y + offset, frame.time - reach), frame.time + reach);
    addPose(path, time, -sign, change);
    return change;
  };
  // Two samples to a knot of the vibration resolve it.
  const detailPx = path.vibration && path.vibration.spacing / (2 * Math.abs(perX + perY));
  return {
    forward: carry(sensor, motion.lens, zoom, (x, y, isStart) => (isStart ? changeFrom(x, y, 1) : change)),
    inverse: carry(sensor, motion.lens, zoom, (x, y) => changeFrom(x, y, -1)),
    ...(detailPx !== undefined && detailPx < Infinity && { detailPx }),
  };
}

/** The warp, in stored pixels, that a change of pose makes of a whole picture at once. */
export function poseWarp(sensor: Sensor, lens: Lens, poseChange: CameraPose, zoom = 1): Warp {
  const back = poseChange.map((value) => -value);
  return { forward: carry(sensor, lens, zoom, () => poseChange), inverse: carry(sensor, lens, zoom, () => back) };
}

/**
 * Carries pixels along a change of pose. The flow is taken halfway along each one's way, which is accurate to second
 * order and makes the opposite change the exact inverse.
 *
 * @param changeAt The change for a pixel, which under a rolling shutter depends on where it starts or ends. It is asked
 *   at the start, and then at each estimate of the end.
 */
function carry(
  sensor: Sensor,
  lens: Lens,
  zoom: number,
  changeAt: (x: number, y: number, isStart: boolean) => CameraPose,
): PointMap {
  const optics = opticsOf(lens);
  const { width, height } = sensor;
  const unitY = halfSide(sensor);
  const unitX = unitY / sensor.pixelAspect;
  return ({ x: startX, y: startY }) => {
    let x = startX;
    let y = startY;
    for (let step = 0, previous = 0; step < MAX_STEPS; step++) {
      const pose = changeAt(x, y, step === 0);
      writeFlowMatrix(
        optics,
        zoom,
        (startX + x + 1 - width) / 2 / unitX,
        (startY + y + 1 - height) / 2 / unitY,
        flowMatrix,
      );
      const moveX = startX + unitX * flowAlong(0, flowMatrix, pose) - x;
      const moveY = startY + unitY * flowAlong(1, flowMatrix, pose) - y;
      x += moveX;
      y += moveY;
      // Each step is shorter than the one before by about the same factor.
      const length = Math.abs(moveX) + Math.abs(moveY);
      if (length * length <= TOLERANCE_PX * Math.max(previous, length)) return { x, y };
      previous = length;
    }
    return NOWHERE;
  };
}
