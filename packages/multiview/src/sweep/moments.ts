import { calmPoseAt, poseWarp, zoomAt, type CameraPose } from '@rollstitch/camera';
import {
  RollstitchError,
  type ClipMotion,
  type Frame,
  type Lens,
  type Matches,
  type TimedFrame,
  type Warp,
} from '@rollstitch/core';
import { type Stride, strideOf } from './movement.ts';

/** One exposure of a clip. Its pixels are those of a global shutter at its middle scanline's moment. */
export interface Moment {
  /** The frame that stands for it. */
  readonly frame: Frame;
  /** The indices of all the frames that show it. */
  readonly copies: readonly number[];
  readonly timed: TimedFrame;
  readonly zoom: number;
  /** From the moment before, if anything leads from there. */
  readonly step?: Step;
}

/** How the picture moves from one moment to the next. */
export interface Step extends Stride {
  /** Whether the scenery was `tracked`, or `matched` across a gap, or the camera is taken to have `coasted`. */
  readonly source: 'tracked' | 'matched' | 'coasted';
  readonly change: CameraPose;
  /** In periods of the timeline. */
  readonly elapsed: number;
  readonly warp: Warp;
  /** Those of a `matched` step, in stored pixels. */
  readonly matches?: Matches;
}

/** Moments that steps tie together, in order. */
export type Sweep = readonly Moment[];

/**
 * The exposures that frames show, with the steps that the path has between them. Of an exposure's copies, the one
 * that comes first in `preferred` stands for it, so that a choice of any copy is a choice of the exposure.
 */
export function momentsOf(frames: readonly Frame[], motion: ClipMotion, preferred: readonly number[]): Moment[] {
  const unplaced = new Map(frames.map((frame) => [frame.index, frame]));
  const ranks = new Map(preferred.map((index, position) => [index, position]));
  const rankOf = ({ index }: Frame): number => ranks.get(index) ?? Infinity;
  const moments: (Omit<Moment, 'frame'> & { frame: Frame; copies: number[] })[] = [];
  let tracked = false;
  for (const timed of motion.timeline.frames) {
    const [frame, last] = [unplaced.get(timed.index), moments.at(-1)];
    tracked &&= timed.repeated || timed.tracked;
    if (!frame) continue;
    unplaced.delete(frame.index);
    const goesOn = last?.timed.shot === timed.shot;
    if (goesOn && last.timed.time === timed.time) {
      last.copies.push(frame.index);
      if (rankOf(frame) < rankOf(last.frame)) last.frame = frame;
    } else {
      const step = goesOn && tracked ? trackedStep(motion, frame, last.timed, timed) : undefined;
      moments.push({ frame, copies: [frame.index], timed, zoom: zoomAt(motion.shots[timed.shot], timed.time), step });
    }
    tracked = true;
  }
  const [stray] = unplaced.values();
  if (stray) {
    throw new RollstitchError(
      'invalid-option',
      `\`motion\` does not cover ${stray.name}. Analyse all that is to be stitched.`,
    );
  }
  return moments;
}

/** The step that a change of pose makes. Undefined if it is too wild to follow. */
export function stepOf(
  frame: Frame,
  lens: Lens,
  zoom: number,
  known: Omit<Step, keyof Stride | 'warp'>,
): Step | undefined {
  const warp = poseWarp(frame, lens, known.change, zoom);
  const stride = strideOf(frame, warp);
  return stride && { ...known, ...stride, warp };
}

/** In half sides a period. 0 where it was not tracked. */
export function speedOf(moment: Moment | undefined): number {
  const step = moment?.step;
  return step?.source === 'tracked' ? Math.hypot(step.shift.x, step.shift.y) / step.elapsed : 0;
}

function trackedStep(motion: ClipMotion, frame: Frame, from: TimedFrame, to: TimedFrame): Step | undefined {
  const path = motion.shots[to.shot];
  const start = calmPoseAt(path, from.time);
  const change = calmPoseAt(path, to.time).map((value, k) => value - start[k]);
  const zoom = zoomAt(path, (from.time + to.time) / 2);
  return stepOf(frame, motion.lens, zoom, { source: 'tracked', change, elapsed: to.time - from.time });
}
