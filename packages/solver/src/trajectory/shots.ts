import {
  clamp,
  Matches,
  mean,
  median,
  quantile,
  type Frame,
  type FramePair,
  type Point,
  type Size,
} from '@rollstitch/core';
import { hidesLostFrame, poseUnit } from '@rollstitch/core/internal';

/** One exposure of the sensor. */
export interface Exposure {
  /** The frame, followed by any that repeat it. */
  readonly frames: Frame[];
  /** When its first scanline was exposed, in frame periods from the start of the shot. */
  readonly time: number;
  /** The tracks from the exposure before. There are none at the start of a shot and in a weak stretch. */
  readonly matches: Matches;
}

/** The exposures between two cuts. */
export type Shot = readonly Exposure[];

/** Fewer tracks than this do not tell the motion: they may well be chance. */
const MIN_TRACKS = 12;
/** After a pause of this many frame periods, one frame says nothing about the next. */
const MAX_GAP = 8;
/** Coding noise moves the tracks of a repeated frame by less than this, in pose units. */
const STILL = 0.15 / 640;
/** A camera cannot stop dead from this speed, in pose units per frame, so a still frame after it is a repeat. */
const MOVING = 1 / 640;

const NO_MATCHES = new Matches();

/** Sorts the pairs of consecutive frames into shots, and folds repeated frames into the exposure that they repeat. */
export function splitShots(pairs: readonly FramePair[]): Shot[] {
  const speeds = pairs.map((pair) => (pair.matches.length < MIN_TRACKS ? NaN : travel(pair, 0.5)));
  const tracked = (i: number): boolean => i < 0 || i >= pairs.length || !Number.isNaN(speeds[i]);
  const repeats = findRepeats(pairs, speeds);
  const velocities = pairs.map(({ from, to, matches }) => velocityOf(matches, from, periodsBetween(from, to)));
  const shots: Exposure[][] = [];
  const startShot = (frame: Frame): number => shots.push([{ frames: [frame], time: 0, matches: NO_MATCHES }]);

  pairs.forEach(({ from, to, matches }, i) => {
    if (i === 0 || from !== pairs[i - 1].to) startShot(from);
    const shot = shots[shots.length - 1];
    const last = shot[shot.length - 1];
    // A bad frame spoils both of its pairs; a cut spoils one.
    const isCut = !tracked(i) && tracked(i - 1) && tracked(i + 1);
    const gap = periodsBetween(from, to) * (hidesLostFrame(velocities, i, MOVING) ? 2 : 1);
    if (repeats[i]) last.frames.push(to);
    else if (isCut || gap > MAX_GAP || from.width !== to.width || from.height !== to.height) startShot(to);
    else {
      // A repeat stands in for a dropped frame, or only pads the frame rate. The speeds around it tell which.
      const fullGap = clamp(periodsBetween(last.frames[0], to), gap, MAX_GAP);
      const around = [i - last.frames.length, i + 1].filter((k) => speeds[k] > 0 && !repeats[k] && !repeats[k - 1]);
      const wasDropped = speeds[i] > (mean(around.map((k) => speeds[k])) * (gap + fullGap)) / 2;
      const time = last.time + (wasDropped ? fullGap : gap);
      shot.push({ frames: [to], time, matches: tracked(i) ? matches : NO_MATCHES });
    }
  });
  return shots;
}

/** Marks each run of pairs without any motion that interrupts a moving camera. */
function findRepeats(pairs: readonly FramePair[], speeds: readonly number[]): boolean[] {
  const repeats = pairs.map((pair, i) => speeds[i] < STILL && travel(pair, 0.98) < STILL);
  for (let start = 0, end = 0; start < pairs.length; start = ++end) {
    while (repeats[end]) end++;
    const around = [speeds[start - 1], speeds[end]].filter((speed) => speed >= 0);
    if (around.length === 0 || around.some((speed) => speed < MOVING)) repeats.fill(false, start, end);
  }
  return repeats;
}

/** The distance, in pose units, that `share` of a pair's tracks stay below. */
function travel({ from, matches }: FramePair, share: number): number {
  const lengths = Array.from(matches, ({ x1, y1, x2, y2 }) => Math.sqrt((x2 - x1) ** 2 + (y2 - y1) ** 2));
  return quantile(lengths, share) / poseUnit(from);
}

/** The median shift of tracks that took `periods`, in pose units per frame period. */
export function velocityOf(matches: Matches, size: Size, periods: number): Point {
  const scale = poseUnit(size) * periods;
  const x = median(Array.from(matches, ({ x1, x2 }) => x2 - x1));
  return { x: x / scale, y: median(Array.from(matches, ({ y1, y2 }) => y2 - y1)) / scale };
}

function periodsBetween(earlier: Frame, later: Frame): number {
  const periods = (later.time - earlier.time) / later.footage.framePeriod;
  return periods > 0 ? periods : 1;
}
