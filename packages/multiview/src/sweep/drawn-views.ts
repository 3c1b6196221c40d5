import type { PairMatcher } from '@rollstitch/core';
import type { LayoutOptions } from '../options.ts';
import { absorbParallax } from '../views/parallax.ts';
import { smoothField } from '../views/smooth-field.ts';
import type { Link, View } from '../views/view.ts';
import type { Alignment } from './alignment.ts';
import type { Stretch } from './choose-stretch.ts';
import { followTracks } from './follow.ts';
import { type Candidate, chooseKeyframes, findCandidates } from './keyframes.ts';
import { findRevisits } from './revisits.ts';

/** In widths or heights. A camera that travels sees parallax, which grows with the distance between keyframes. */
const KEYFRAME_SPACING = { turns: 0.4, travels: 0.25 };
/** A closed loop moves the frames, which can bring others to overlap. */
const CLOSING_ROUNDS = 2;

/** Chooses the keyframes, closes the loops among them, and bends them to agree. */
export async function drawnViews(
  { shot, camera }: Stretch,
  open: Alignment,
  { pin = [], exclude = [], match }: LayoutOptions & { readonly match: PairMatcher },
  signal: AbortSignal,
): Promise<{ views: View[]; alignment: Alignment }> {
  const excluded = new Set(exclude);
  const choose = ({ viewOf }: Alignment, given: readonly number[]): Candidate[] =>
    chooseKeyframes(
      findCandidates(shot, viewOf, (index) => !excluded.has(shot[index].frame.index)),
      given.map((index) => ({ index, view: viewOf(index), quality: Infinity })),
      KEYFRAME_SPACING[camera],
    );

  let alignment = open;
  let keyframes = choose(
    alignment,
    shot.flatMap(({ frame }, index) => (pin.includes(frame.index) ? index : [])),
  );
  const revisits: Link[] = [];
  for (let round = 0; round < CLOSING_ROUNDS; round++) {
    const found = await findRevisits(keyframes, alignment, revisits, match, signal);
    if (found.length === 0) break;
    revisits.push(...found);
    alignment = alignment.closed(revisits);
    keyframes = choose(
      alignment,
      keyframes.map(({ index }) => index),
    );
  }

  const indices = keyframes.map(({ index }) => index);
  const links = [
    ...indices.slice(1).map((to, i) => ({ from: i, to: i + 1, matches: followTracks(shot, indices[i], to) })),
    ...revisits.map(({ from, to, matches }) => ({ from: indices.indexOf(from), to: indices.indexOf(to), matches })),
  ];
  return {
    alignment,
    views: absorbParallax(
      keyframes.map(({ view }) => view),
      links,
      smoothField,
    ),
  };
}
