import {
  centreOf,
  clamp,
  type Frame,
  type FramePair,
  homographyWarp,
  type PairMatcher,
  type Point,
} from '@rollstitch/core';
import { hidesLostFrame } from '@rollstitch/core/internal';
import { halfDiagonal } from '../views/view.ts';
import { measureStep, type Step } from './step.ts';

/** A frame of a shot. */
export interface Moment {
  readonly frame: Frame;
  /** The frame periods since the moment before. */
  readonly elapsed: number;
  /** From the moment before. Absent for the first, and where the camera is taken to have coasted. */
  readonly step?: Step;
  /** The tracker's figures, which fall with blur and in a fade. */
  readonly sharpness?: number;
  readonly brightness?: number;
}

/** Frames that one movement of the camera ties together, in order. */
export type Shot = readonly Moment[];

/** In frame periods. A longer pause in the timestamps says no more about the motion. */
const LONGEST_STEP = 6;
/** The longest weak stretch that is bridged. */
const LONGEST_GAP_SECONDS = 2;
/** In half diagonals: a frame that moves less than the first, amid frames that move more than the second, repeats. */
const [STILL, MOVING] = [2e-4, 2e-3];

/** Reads the pairs of a clip. Only a few of each pair's tracks are kept. */
export async function collectMoments(pairs: AsyncIterable<FramePair>): Promise<Moment[]> {
  const moments: Moment[] = [];
  for await (const pair of pairs) {
    const { from, to } = pair;
    const last = moments.at(-1)?.frame;
    if (last?.index !== from.index) moments.push({ frame: from, elapsed: last ? periodsBetween(last, from) : 0 });
    const { sharpness, brightness }: FramePair & Pick<Moment, 'sharpness' | 'brightness'> = pair;
    moments.push({ frame: to, elapsed: periodsBetween(from, to), step: measureStep(pair), sharpness, brightness });
  }
  return withLostFrames(withoutRepeats(moments));
}

/** How far the middle of the picture moved on the way to a moment, in half diagonals. */
export function shiftOf({ frame, step }: Moment): Point {
  if (!step) return { x: 0, y: 0 };
  const centre = centreOf(frame);
  const { x, y } = homographyWarp(step.homography).forward(centre);
  return { x: (x - centre.x) / halfDiagonal(frame) || 0, y: (y - centre.y) / halfDiagonal(frame) || 0 };
}

/** The length of {@link shiftOf} per frame period. */
export function speedOf(moment: Moment): number {
  const { x, y } = shiftOf(moment);
  return moment.step ? Math.hypot(x, y) / moment.elapsed : 0;
}

/** The time of each moment, in frame periods after the first. */
export function timesOf(shot: Shot): number[] {
  let time = -shot[0].elapsed;
  return shot.map(({ elapsed }) => (time += elapsed));
}

/**
 * Splits a clip where tracking failed, and joins the parts again where it can: by matching the frames on both sides
 * of the weak stretch, or else if the camera went into it and came out of it at the same velocity.
 */
export async function findShots(
  moments: readonly Moment[],
  match: PairMatcher | undefined,
  signal: AbortSignal,
): Promise<Shot[]> {
  const shots: { moments: Moment[]; end: number }[] = [];
  for (let start = 0, end = 1; start < moments.length; start = end++) {
    while (moments.at(end)?.step) end++;
    if (end - start === 1 && start > 0 && end < moments.length) continue;
    const run = moments.slice(start, end);
    // The part just before may be a hand over the lens, so the one before that is tried too.
    let joined = false;
    for (const shot of shots.slice(-2).reverse()) {
      const bridge = await bridgeGap(moments[shot.end - 1], moments.slice(shot.end, start), run, match, signal);
      if (!bridge) continue;
      shots.length = shots.indexOf(shot) + 1;
      Object.assign(shot, { moments: shot.moments.concat(bridge, run.slice(1)), end });
      joined = true;
      break;
    }
    if (!joined) shots.push({ moments: run, end });
  }
  return shots.map((shot) => shot.moments).filter((shot) => shot.length > 1);
}

/** The moments that lead from `last` up to and including the first of `run`. */
async function bridgeGap(
  last: Moment,
  gap: readonly Moment[],
  run: Shot,
  match: PairMatcher | undefined,
  signal: AbortSignal,
): Promise<Moment[] | undefined> {
  const [from, to] = [last.frame, run[0].frame];
  if (to.time - from.time > LONGEST_GAP_SECONDS || from.width !== to.width || from.height !== to.height)
    return undefined;
  const elapsed = gap.reduce((sum, moment) => sum + moment.elapsed, run[0].elapsed);
  const next = run.at(1) ?? last;
  const [before, after] = [last, next].map(velocityOf);
  const coasted = { x: (elapsed * (before.x + after.x)) / 2, y: (elapsed * (before.y + after.y)) / 2 };
  const unit = halfDiagonal(from);
  const guess = homographyWarp([1, 0, coasted.x * unit, 0, 1, coasted.y * unit, 0, 0, 1]);

  const step = match && measureStep({ from, to, matches: await match(from, to, signal, guess) });
  if (step) {
    // A jump that the speeds on both sides cannot explain is a cut within the scene. Give the camera time for it.
    const jump = speedOf({ frame: to, elapsed: 1, step }) / Math.max(3 * speedOf(last), 3 * speedOf(next), 0.03);
    return [{ ...run[0], elapsed: Math.max(elapsed, jump), step }];
  }
  // Frames that should overlap well and do not match show different scenes.
  const steady = Math.hypot(before.x - after.x, before.y - after.y) < 0.5 * Math.min(speedOf(last), speedOf(next));
  const apart = Math.hypot(coasted.x, coasted.y) > 0.4;
  return gap.length > 0 && next !== last && steady && apart ? [...gap, run[0]] : undefined;
}

/** {@link shiftOf} per frame period. */
export function velocityOf(moment: Moment): Point {
  const { x, y } = shiftOf(moment);
  return moment.step ? { x: x / moment.elapsed, y: y / moment.elapsed } : { x, y };
}

function periodsBetween(from: Frame, to: Frame): number {
  const periods = (to.time - from.time) / from.footage.framePeriod;
  return periods > 0 ? clamp(periods, 0.25, LONGEST_STEP * Math.max(1, to.index - from.index)) : 1;
}

/** A repeated frame shows the moment before it again. Kept, it would make the camera seem to stop and jump. */
function withoutRepeats(moments: readonly Moment[]): Moment[] {
  const speeds = moments.map(speedOf);
  const kept: Moment[] = [];
  let carried = 0;
  moments.forEach((moment, i) => {
    const movesIn = (from: number, to: number): boolean => speeds.slice(Math.max(from, 0), to).some((s) => s > MOVING);
    if (moment.step && speeds[i] < STILL && movesIn(i - 2, i) && movesIn(i + 1, i + 3)) {
      carried += moment.elapsed;
      return;
    }
    // The repeat either stood in for a lost frame, or padded the frame rate and took no time. The next step tells.
    const usual = kept.length > 0 ? speedOf(kept[kept.length - 1]) : 0;
    const elapsed = moment.elapsed + carried;
    const lost = carried > 0 && Math.abs((speeds[i] * moment.elapsed) / elapsed - usual) < Math.abs(speeds[i] - usual);
    kept.push(lost ? { ...moment, elapsed } : moment);
    carried = 0;
  });
  return kept;
}

/** Gives a step the time of the frame that is missing from it. */
function withLostFrames(moments: readonly Moment[]): Moment[] {
  const velocities = moments.map(velocityOf);
  return moments.map((moment, i) =>
    hidesLostFrame(velocities, i, MOVING) ? { ...moment, elapsed: 2 * moment.elapsed } : moment,
  );
}
