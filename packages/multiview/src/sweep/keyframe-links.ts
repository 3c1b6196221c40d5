import type { PairMatcher } from '@rollstitch/core';
import { thin } from '@rollstitch/core/internal';
import { type Link, overlap, separation, type View, warpBetween } from '../views/view.ts';
import type { HeldFrames } from './held-frames.ts';
import type { Candidate } from './keyframes.ts';

/** The positions in their sweep of two keyframes to be matched, the earlier first. */
export type Tie = readonly [from: number, to: number];

/** The least share of two keyframes that must overlap for them to be matched. */
const LEAST_OVERLAP = 0.2;
/** How many earlier keyframes a keyframe is matched with, beside the one just before. */
const MOST_REVISITS = 2;
const FEWEST_MATCHES = 15;
const MOST_MATCHES = 300;

/**
 * Ties each keyframe to the one before it, and to those that the sweep has come back to: the start of a circle, or
 * an earlier row. `nearlyCloses` ties the ends even if drift keeps them apart.
 */
export function planTies(keyframes: readonly Candidate[], nearlyCloses: boolean): Tie[] {
  const ties = keyframes.flatMap((to, i) => {
    const shares = keyframes
      .slice(0, i)
      .map(({ view }) => (separation(view, to.view) < 1 ? overlap(view, to.view) : 0));
    // Along a sweep the overlap with earlier keyframes falls steadily. Where it rises again, the sweep has returned.
    let receding = i - 1;
    while (receding > 0 && shares[receding - 1] < shares[receding]) receding--;
    const revisited = [...shares.keys()].slice(0, Math.max(receding, 0)).sort((a, b) => shares[b] - shares[a]);
    return [i - 1, ...revisited.slice(0, MOST_REVISITS)]
      .filter((from) => shares[from] >= LEAST_OVERLAP)
      .map((from): Tie => [keyframes[from].index, to.index]);
  });
  const [first, half, last] = [0, keyframes.length >> 1, keyframes.length - 1].map((i) => keyframes[i].index);
  const closes = ties.some(([from, to]) => from === first && to > half);
  return nearlyCloses && !closes && last > first ? [...ties, [first, last]] : ties;
}

/** Matches tied keyframes from the warp that their views predict. Each is loaded once, in order. */
export async function matchTies(
  ties: readonly Tie[],
  viewOf: (position: number) => View,
  held: HeldFrames,
  match: PairMatcher,
  signal: AbortSignal,
): Promise<Link[]> {
  const links: Link[] = [];
  for (const position of [...new Set(ties.flat())].sort((a, b) => a - b)) {
    const target = viewOf(position);
    const later = await held.hold(target.frame, signal);
    for (const [from, to] of ties.filter(([, to]) => to === position)) {
      const source = viewOf(from);
      const matches = await match(held.get(source.frame), later, signal, warpBetween(source, target));
      if (matches.length >= FEWEST_MATCHES) links.push({ from, to, matches: thin(matches, later, MOST_MATCHES) });
    }
    held.trim(ties.flatMap(([from, to]) => (to > position ? viewOf(from).frame.index : [])));
  }
  return links;
}
