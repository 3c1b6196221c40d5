import { median } from '@rollstitch/core';
import { NOISE } from '../steps/tracks.ts';

/*
 * Changing a frame rate gives even timestamps to frames that were not taken at those times, and some
 * recorders stamp even frames unevenly. The camera's motion tells:
 * under the true durations its velocity is smooth. Taken at their word, the jolts would bend no picture, and so pass
 * for a global shutter.
 */

/** The way from one exposure to the next. */
export interface Interval {
  /** How far the picture moved, in half sides along each of a few axes. Absent if it was not tracked. */
  readonly move?: readonly number[];
  /** The frame periods between the timestamps, without and with those of any repeats. */
  readonly own: number;
  readonly withRepeats: number;
}

/** Durations for all intervals, and −log of their likelihood. */
interface Reading {
  readonly durations: number[];
  readonly cost: number;
}

/** Frames taken for frames kept, in the usual changes among 24, 25, 30, 48, 50, 60 and 120 a second. */
const THINNINGS = [
  [6, 5],
  [5, 4],
  [25, 24],
  [4, 3],
  [3, 2],
  [8, 5],
  [5, 3],
  [25, 12],
  [12, 5],
  [5, 2],
  [24, 5],
];
/** Intervals on each side from which one's velocity is predicted. */
const REACH = 2;
/**
 * The evidence, as a logarithm of likelihood, that it takes to believe a thinning, a slip in its rhythm, a single
 * interval out of step, and a vibration instead of a thinning. Lower, and shake passes for lost frames.
 */
const EVIDENCE = { thinning: 12, perInterval: 0.05, slip: 9, single: 9, alternation: 3 };

/** How many periods of the sensor each of a shot's intervals really took. */
export function findDurations(intervals: readonly Interval[]): number[] {
  const read = (durationOf: (interval: Interval) => number, doubt: number): Reading => {
    const durations = intervals.map(durationOf);
    return { durations, cost: roughness(intervals, durations) + doubt };
  };
  // Repeats that come all through a shot pad its rate, and others stand in for dropped frames.
  const padding = repeatsRegularly(intervals) ? -EVIDENCE.single / 2 : EVIDENCE.single;
  const plain = likeliest([
    read(({ withRepeats }) => withRepeats, 0),
    read(({ own }) => own, padding),
    read(() => 1, Math.max(padding, 0) + EVIDENCE.single / 2),
  ]);
  const thinned = likeliest(
    THINNINGS.map(([taken, kept]) => followRhythm(intervals, plain.durations, rhythmOf(taken, kept))),
  );
  const doubt = EVIDENCE.thinning + EVIDENCE.perInterval * intervals.length;
  const calmed = roughness(withoutAlternation(intervals), plain.durations) + EVIDENCE.alternation;
  return thinned.cost + doubt < roughness(intervals, plain.durations) && thinned.cost < calmed
    ? thinned.durations
    : mendSingles(intervals, plain.durations);
}

/**
 * The moves less what they gain and lose in turn, whatever the camera's speed. A vibration does that near an odd
 * multiple of half the frame rate, and so mimics a rhythm of long and short intervals.
 */
function withoutAlternation(intervals: readonly Interval[]): Interval[] {
  const signOf = (i: number): number => (-1) ** i;
  const swings = intervals.flatMap(({ move }, i) => {
    const [before, after] = [intervals[i - 1]?.move, intervals[i + 1]?.move];
    return move && before && after ? [move.map((own, k) => (signOf(i) * (2 * own - before[k] - after[k])) / 4)] : [];
  });
  const usual = swings.at(0)?.map((_, k) => median(swings.map((swing) => swing[k])));
  return intervals.map((interval, i) => ({
    ...interval,
    move: interval.move?.map((own, k) => own - signOf(i) * (usual?.[k] ?? 0)),
  }));
}

function likeliest(readings: readonly Reading[]): Reading {
  return readings.reduce((best, reading) => (reading.cost < best.cost ? reading : best));
}

function repeatsRegularly(intervals: readonly Interval[]): boolean {
  const places = [...intervals.keys()].filter((i) => intervals[i].withRepeats > intervals[i].own);
  const gaps = [...places, intervals.length].map((place, k) => place - (places[k - 1] ?? -1));
  return places.length > 2 && gaps.every((gap) => gap <= (3 * intervals.length) / places.length);
}

/** The durations of one cycle, when `kept` of every `taken` frames are kept. */
function rhythmOf(taken: number, kept: number): number[] {
  return Array.from({ length: kept }, (_, i) => Math.floor(((i + 1) * taken) / kept) - Math.floor((i * taken) / kept));
}

/** Viterbi's algorithm over the rhythm's phase, which slips where rates such as 29.97 and 24 drift apart. */
function followRhythm(intervals: readonly Interval[], plain: readonly number[], rhythm: readonly number[]): Reading {
  const { length } = rhythm;
  const phased = rhythm.map((_, phase) => plain.map((duration, i) => duration * rhythm[(phase + i) % length]));
  let costs = rhythm.map(() => 0);
  const cameFrom = intervals.map((_, i) => {
    const leader = costs.indexOf(Math.min(...costs));
    const slipped = costs[leader] + EVIDENCE.slip;
    const sources = costs.map((cost, phase) => (cost <= slipped ? phase : leader));
    costs = costs.map((cost, phase) => Math.min(cost, slipped) + surprise(intervals, phased[phase], i));
    return sources;
  });
  const cost = Math.min(...costs);
  const durations = [...plain];
  for (let i = intervals.length - 1, phase = costs.indexOf(cost); i >= 0; phase = cameFrom[i--][phase]) {
    durations[i] = phased[phase][i];
  }
  return { durations, cost };
}

/** Gives single intervals another reading, or the time of a lost frame, where that is plain to see. */
function mendSingles(intervals: readonly Interval[], given: readonly number[]): number[] {
  const durations = [...given];
  for (const [i, { own, withRepeats }] of intervals.entries()) {
    const costWith = (duration: number): number => {
      durations[i] = duration;
      return roughness(intervals, durations, i - REACH, i + REACH + 1) + (duration === given[i] ? 0 : EVIDENCE.single);
    };
    const choices = [...new Set([given[i], 1, own, withRepeats, given[i] + 1])];
    const costs = choices.map(costWith);
    durations[i] = choices[costs.indexOf(Math.min(...costs))];
  }
  return durations;
}

function roughness(
  intervals: readonly Interval[],
  durations: readonly number[],
  start = 0,
  end = intervals.length,
): number {
  let sum = 0;
  for (let i = Math.max(start, 0); i < Math.min(end, intervals.length); i++) sum += surprise(intervals, durations, i);
  return sum;
}

/** −log of the chance of an interval's move, given the velocity that its neighbours interpolate. Heavy-tailed. */
function surprise(intervals: readonly Interval[], durations: readonly number[], i: number): number {
  const { move } = intervals[i];
  if (!move) return 0;
  const near: { time: number; velocity: readonly number[]; duration: number }[] = [];
  for (const side of [-1, 1]) {
    for (let k = i + side, time = 0; Math.abs(k - i) <= REACH; k += side) {
      const velocity = intervals[k]?.move;
      if (!velocity) break;
      time += (side * (durations[k - side] + durations[k])) / 2;
      near.push({ time, velocity, duration: durations[k] });
    }
  }
  // Extrapolating from two would double the noise.
  if (near.length === 2 && near[0].time * near[1].time > 0) near.pop();
  const misses = [...move];
  for (const { time, velocity, duration } of near) {
    let share = durations[i] / duration;
    for (const other of near) if (other.time !== time) share *= other.time / (other.time - time);
    for (let axis = 0; axis < misses.length; axis++) misses[axis] -= share * velocity[axis];
  }
  return Math.log(misses.reduce((sum, miss) => sum + miss * miss, NOISE ** 2));
}
