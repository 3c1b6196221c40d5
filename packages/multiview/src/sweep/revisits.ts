import type { Frame, PairMatcher, Picture } from '@rollstitch/core';
import { thin } from '../views/thin.ts';
import { type Link, overlap, separation, warpBetween } from '../views/view.ts';
import type { Alignment } from './alignment.ts';
import type { Candidate } from './keyframes.ts';

/** The least share of two keyframes that must overlap for them to be matched. */
const LEAST_OVERLAP = 0.2;
const MOST_PARTNERS = 2;
const FEWEST_MATCHES = 15;
const MOST_MATCHES = 300;

/** Two keyframes to be matched, the earlier first. */
type Visit = readonly [from: Candidate, to: Candidate];

/**
 * Matches the keyframes that overlap although the camera looked away in between: the ends of a circle, or the rows of
 * a sweep. Those that `known` links already are left out.
 */
export async function findRevisits(
  keyframes: readonly Candidate[],
  alignment: Alignment,
  known: readonly Link[],
  match: PairMatcher,
  signal: AbortSignal,
): Promise<Link[]> {
  const visits = keyframes.flatMap((to, i) => earlierVisits(to, keyframes.slice(0, i), alignment));
  const [first, last] = [keyframes[0], keyframes[keyframes.length - 1]];
  if (alignment.nearlyCloses && !visits.some(([from]) => from === first)) visits.push([first, last]);
  const wanted = visits.filter(([a, b]) => !known.some(({ from, to }) => from === a.index && to === b.index));

  // Going back in a video means decoding it again, so each frame is loaded once, in order, and held while it is needed.
  const held = new Map<Candidate, Frame>();
  const links: Link[] = [];
  for (const keyframe of keyframes.filter((key) => wanted.some((visit) => visit.includes(key)))) {
    const later = holding(keyframe.view.frame, await keyframe.view.frame.load(signal));
    held.set(keyframe, later);
    for (const [earlier, frame] of held) {
      if (wanted.some(([from, to]) => from === earlier && to === keyframe)) {
        const matches = await match(frame, later, signal, warpBetween(earlier.view, keyframe.view));
        if (matches.length >= FEWEST_MATCHES) {
          links.push({ from: earlier.index, to: keyframe.index, matches: thin(matches, frame, MOST_MATCHES) });
        }
      }
      if (!wanted.some(([from, to]) => from === earlier && to.index > keyframe.index)) held.delete(earlier);
    }
  }
  return links;
}

function earlierVisits(to: Candidate, earlier: readonly Candidate[], { viewOf }: Alignment): Visit[] {
  const lookedAway = (from: Candidate): boolean => {
    for (let i = from.index + 1; i < to.index; i += Math.ceil((to.index - from.index) / 12)) {
      if (Math.max(separation(viewOf(i), from.view), separation(viewOf(i), to.view)) > 0.9) return true;
    }
    return false;
  };
  return earlier
    .map((from) => ({ from, share: separation(from.view, to.view) < 1 ? overlap(from.view, to.view) : 0 }))
    .filter(({ from, share }) => share >= LEAST_OVERLAP && lookedAway(from))
    .sort((a, b) => b.share - a.share)
    .slice(0, MOST_PARTNERS)
    .map(({ from }) => [from, to]);
}

function holding(frame: Frame, picture: Picture): Frame {
  return { ...frame, load: () => Promise.resolve(picture) };
}
