import type { PairMatcher } from '@rollstitch/core';
import type { LayoutOptions } from '../options.ts';
import { absorbParallax } from '../views/parallax.ts';
import { smoothField } from '../views/smooth-field.ts';
import type { Link, View } from '../views/view.ts';
import type { Alignment } from './alignment.ts';
import type { Stretch } from './choose-stretch.ts';
import { fadingFrames } from './fades.ts';
import { HeldFrames } from './held-frames.ts';
import { matchTies, planTies, type Tie } from './keyframe-links.ts';
import { type Candidate, chooseKeyframes, findCandidates } from './keyframes.ts';

/** In widths or heights. A camera that travels sees parallax, which grows with the distance between keyframes. */
const KEYFRAME_SPACING = { turns: 0.4, travels: 0.25 };

const RELAXATION = { fit: smoothField, rounds: 10, firstGate: 0.015, momentum: 0.6 };

/**
 * Chooses the keyframes and matches them with each other, which removes the tracks' drift and closes loops.
 * Then bends them to agree.
 */
export async function drawnViews(
  { shot, camera }: Stretch,
  open: Alignment,
  { pin = [], exclude = [], match }: LayoutOptions & { readonly match?: PairMatcher },
  signal: AbortSignal,
): Promise<{ views: View[]; alignment: Alignment }> {
  const unfit = new Set([...exclude, ...fadingFrames(shot)]);
  const excluded = shot.every(({ frame }) => unfit.has(frame.index)) ? new Set(exclude) : unfit;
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
  const held = new HeldFrames();
  const tie = (ties: readonly Tie[]): Promise<Link[]> =>
    match ? matchTies(ties, held, match, signal) : Promise.resolve([]);
  const planned = planTies(keyframes, alignment.nearlyCloses);
  const links = await tie(planned);
  if (links.length > 0) {
    alignment = alignment.tied(links);
    keyframes = choose(
      alignment,
      keyframes.map(({ index }) => index),
    );
    // A closed loop moves the frames. That can open a gap for a new keyframe, and bring others to overlap.
    const isNew = ([from, to]: Tie): boolean =>
      !planned.some(([a, b]) => a.index === from.index && b.index === to.index);
    links.push(...(await tie(planTies(keyframes, false).filter(isNew))));
  }

  const position = (index: number): number => keyframes.findIndex((keyframe) => keyframe.index === index);
  const views = absorbParallax(
    keyframes.map(({ view }) => view),
    links.map(({ from, to, matches }) => ({ from: position(from), to: position(to), matches })),
    RELAXATION,
  );
  return { alignment, views: views.map((view) => ({ ...view, frame: held.get(view.frame) })) };
}
