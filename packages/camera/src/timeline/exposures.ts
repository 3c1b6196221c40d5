import type { Frame } from '@rollstitch/core';
import { findScenery, type Scenery } from '../steps/scenery.ts';
import type { Figures, Step } from '../steps/step.ts';
import { NOISE } from '../steps/tracks.ts';
import { findDurations, type Interval } from './cadence.ts';

/** One exposure of the sensor, and the way to it from the one before. */
export interface Exposure {
  /** The frame, followed by any that repeat it. */
  readonly frames: readonly Frame[];
  /** In periods of the sensor. 0 for the first of a shot. */
  readonly elapsed: number;
  /** Absent for the first of a shot, and in a weak stretch. */
  readonly scenery?: Scenery;
  readonly figures: Figures;
}

/** The exposures between two cuts. */
export type Shot = readonly Exposure[];

/** After a pause of this many frame periods, one frame says nothing about the next. */
const LONGEST_GAP = 8;
/** Coding noise moves the tracks of a repeated frame by less than this, in half sides, ... */
const STILL = 2 * NOISE;
/** ... and a camera cannot slow to this share of its speed for one frame, in every scanline at once. */
const STOPPING_SHARE = 0.15;
/** In half sides a frame: slower motion is too noisy to tell a repeat from a pause. */
const MOVING = 2 * NOISE;
/** In half sides: the usual distance from the centre, at which a roll is counted as a shift. */
const ROLL_ARM = 0.6;

/** Sorts steps into shots, folds repeated frames into the exposure that they repeat, and times the exposures. */
export function findShots(steps: readonly Step[]): Shot[] {
  const repeats = findRepeats(steps);
  const moves = steps.filter((_, i) => !repeats[i]);
  const sceneries = findScenery(moves);
  const shots: { frames: Frame[]; scenery?: Scenery; figures: Figures }[][] = [];
  const startShot = (frame: Frame, figures: Figures = {}): number => shots.push([{ frames: [frame], figures }]);

  let next = 0;
  steps.forEach(({ from, to, figures }, i) => {
    if (i === 0 || from.index !== steps[i - 1].to.index) startShot(from);
    const shot = shots[shots.length - 1];
    if (repeats[i]) return void shot[shot.length - 1].frames.push(to);
    const k = next++;
    // A bad frame spoils both of its steps; a cut spoils one.
    const isTracked = (step: number): boolean => step < 0 || step >= moves.length || sceneries[step] !== undefined;
    const isCut = !isTracked(k) && isTracked(k - 1) && isTracked(k + 1) && moves[k].layers.length === 0;
    const isResized = from.width !== to.width || from.height !== to.height;
    if (isCut || isResized || periodsBetween(from, to) > LONGEST_GAP) startShot(to, figures);
    else shot.push({ frames: [to], scenery: sceneries[k], figures });
  });

  return shots.map((shot) => {
    const intervals = shot.slice(1).map(({ frames: [to], scenery }, i): Interval => {
      const before = shot[i].frames;
      return {
        move: scenery && [scenery.change[0], scenery.change[1], ROLL_ARM * scenery.change[2]],
        own: periodsBetween(before[before.length - 1], to),
        withRepeats: Math.min(periodsBetween(before[0], to), LONGEST_GAP),
      };
    });
    const durations = [0, ...findDurations(intervals)];
    return shot.map((exposure, i) => ({ ...exposure, elapsed: durations[i] }));
  });
}

/** Marks each run of steps with next to no motion, a long freeze too, that interrupts a moving camera. */
function findRepeats(steps: readonly Step[]): boolean[] {
  const repeats = steps.map(({ reach }) => reach < STILL);
  for (let start = 0, end = 0; start < steps.length; start = ++end) {
    while (repeats[end]) end++;
    const around = Math.min(...[start - 1, end].map((i) => steps[i]?.reach).filter((reach) => reach > 0));
    const own = steps.slice(start, end).reduce((most, { reach }) => Math.max(most, reach), 0);
    if (!(around < Infinity && around > MOVING && own < STOPPING_SHARE * around)) repeats.fill(false, start, end);
  }
  return repeats;
}

function periodsBetween(earlier: Frame, later: Frame): number {
  const periods = (later.time - earlier.time) / later.footage.framePeriod;
  return periods > 0 ? periods : 1;
}
