import type { Frame, FramePair, Matches } from '@rollstitch/core';
import { createRandom } from '@rollstitch/math';

/** A pair as the methods get it, and the matches that they do not. */
export interface SplitPair {
  readonly training: FramePair;
  readonly heldOut: Matches;
}

/** As in the paper. */
export const MAX_HELD_OUT = 500;
/** Where there are fewer than four times as many. */
const HELD_OUT_SHARE = 0.25;
/** Long enough for a whole-clip method to find the readout. */
const STRETCH_PAIRS = 100;

/** Keeps a random part of a pair's matches from the methods. */
export function holdOut(pair: FramePair, seed: number): SplitPair {
  const { matches, from, to } = pair;
  const random = createRandom(seed ^ Math.imul(from.index, 0x2c1b3c6d) ^ Math.imul(to.index, 0x297a2d39));
  let wanted = Math.min(MAX_HELD_OUT, Math.floor(HELD_OUT_SHARE * matches.length));
  const held = Array.from(
    { length: matches.length },
    (_, i) => random() * (matches.length - i) < wanted && wanted-- > 0,
  );
  return {
    training: { ...pair, matches: matches.filter((_, i) => !held[i]) },
    heldOut: matches.filter((_, i) => held[i]),
  };
}

/** All the frames, or runs of them that are spread over the clip and hold at most `maxPairs` consecutive pairs. */
export function stretchesOf(frames: readonly Frame[], maxPairs: number): (readonly Frame[])[] {
  if (frames.length - 1 <= maxPairs) return [frames];
  const count = Math.ceil(maxPairs / STRETCH_PAIRS);
  const pairs = Math.floor(maxPairs / count);
  return Array.from({ length: count }, (_, i) => {
    const start = Math.floor(((i + 0.5) * (frames.length - 1)) / count - pairs / 2);
    return frames.slice(start, start + pairs + 1);
  });
}

/** At most `count` of the values, evenly spaced. */
export function spreadOver<T>(values: readonly T[], count: number): T[] {
  const length = Math.min(count, values.length);
  return Array.from({ length }, (_, i) => values[Math.floor(((i + 0.5) * values.length) / length)]);
}
