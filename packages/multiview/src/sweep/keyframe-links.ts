import type { PairMatcher } from '@rollstitch/core';
import { thin } from '../views/thin.ts';
import { type Link, overlap, separation, warpBetween } from '../views/view.ts';
import type { HeldFrames } from './held-frames.ts';
import type { Candidate } from './keyframes.ts';

/** Two keyframes to be matched, the earlier first. */
export type Tie = readonly [from: Candidate, to: Candidate];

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
      .map((from): Tie => [keyframes[from], to]);
  });
  const half = keyframes[keyframes.length >> 1].index;
  const closes = ties.some(([from, to]) => from === keyframes[0] && to.index > half);
  return nearlyCloses && !closes ? [...ties, [keyframes[0], keyframes[keyframes.length - 1]]] : ties;
}

/** Matches tied keyframes from the warp that their views predict. Each is loaded once, in order. */
export async function matchTies(
  ties: readonly Tie[],
  held: HeldFrames,
  match: PairMatcher,
  signal: AbortSignal,
): Promise<Link[]> {
  const links: Link[] = [];
  for (const keyframe of [...new Set(ties.flat())].sort((a, b) => a.index - b.index)) {
    const later = await held.hold(keyframe.view.frame, signal);
    for (const [from] of ties.filter(([, to]) => to === keyframe)) {
      const matches = await match(held.get(from.view.frame), later, signal, warpBetween(from.view, keyframe.view));
      if (matches.length < FEWEST_MATCHES) continue;
      links.push({ from: from.index, to: keyframe.index, matches: thin(matches, later, MOST_MATCHES) });
    }
    held.trim(ties.flatMap(([from, to]) => (to.index > keyframe.index ? from.view.frame : [])));
  }
  return links;
}
