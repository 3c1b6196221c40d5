import { warpToMoment } from '@rollstitch/camera';
import { IDENTITY_WARP, type ClipMotion, type Layout, type PairMatcher } from '@rollstitch/core';
import { layOut } from '../canvas/lay-out.ts';
import type { LayoutOptions } from '../options.ts';
import { absorbParallax } from '../views/parallax.ts';
import { smoothField } from '../views/smooth-field.ts';
import type { Link, View } from '../views/view.ts';
import { alignTravelling } from './align-travelling.ts';
import { alignTurning } from './align-turning.ts';
import type { Stretch } from './choose-stretch.ts';
import { fadingFrames } from './fades.ts';
import { HeldFrames } from './held-frames.ts';
import { matchTies, planTies, type Tie } from './keyframe-links.ts';
import { type Candidate, chooseKeyframes, findCandidates } from './keyframes.ts';
import { type ShutterOf, withoutShutter, withShutter } from './path-links.ts';
import { penaltiesOf } from './penalty.ts';

/** What a sweep is told beside its motion. */
export interface SweepOptions extends LayoutOptions {
  /** Matches frames that are not consecutive. Without it, no loop is closed and no parallax is absorbed. */
  readonly match?: PairMatcher;
  /** Whether to remove the rolling shutter's distortion. Default true. */
  readonly rectify?: boolean;
}

/** Of keyframes, in widths or heights. A camera that travels sees parallax, which grows with their distance. */
const SPACING = { turns: 0.4, travels: 0.25 };

const RELAXATION = { fit: smoothField, rounds: 10, firstGate: 0.017, momentum: 0.6 };

/**
 * Aligns a stretch by its path, chooses keyframes, and matches them with each other, which removes the path's drift
 * and closes loops. Then bends them to agree, and places them.
 */
export async function layOutStretch(
  stretch: Stretch,
  motion: ClipMotion,
  options: SweepOptions,
  signal: AbortSignal,
): Promise<Layout> {
  const { sweep, frames, camera } = stretch;
  const { pin = [], exclude = [], match, rectify = true, lens = motion.lens } = options;
  const shutterOf: ShutterOf = (i) => (rectify ? warpToMoment(motion, frames[i], sweep[i].timed) : IDENTITY_WARP);
  // A focal length that a file states is no calibration.
  const calibrated = options.lens !== undefined || (lens.source === 'given' && frames[0].focalPx === undefined);
  let alignment =
    camera === 'turns' ? alignTurning(sweep, shutterOf, lens, calibrated) : alignTravelling(sweep, shutterOf, lens);
  const viewOf = (i: number): View => withShutter(alignment.views[i], shutterOf(i));

  const unfit = new Set([...exclude, ...fadingFrames(sweep)]);
  const barred = frames.every(({ index }) => unfit.has(index)) ? new Set(exclude) : unfit;
  const drawable = [...frames.keys()].filter((i) => !barred.has(frames[i].index));
  const choose = (given: readonly number[]): Candidate[] =>
    chooseKeyframes(
      findCandidates(sweep, alignment.views, drawable),
      given.map((index) => ({ index, view: alignment.views[index], quality: Infinity })),
      SPACING[camera],
    );
  const held = new HeldFrames();
  const tie = async (ties: readonly Tie[]): Promise<Link[]> =>
    match ? matchTies(ties, viewOf, held, match, signal) : [];

  const pinned = [...frames.keys()].filter((i) => pin.includes(frames[i].index));
  let keyframes = choose(pinned);
  const planned = planTies(keyframes, alignment.nearlyCloses);
  const links = await tie(planned);
  if (links.length > 0) {
    const ties = links.map((link) => withoutShutter(link, shutterOf));
    alignment = alignment.tied(ties);
    // A closed loop moves the frames. That can open a gap for a new keyframe, and bring others to overlap.
    keyframes = choose(keyframes.map(({ index }) => index));
    const isNew = ([from, to]: Tie): boolean => !planned.some(([a, b]) => a === from && b === to);
    links.push(...(await tie(planTies(keyframes, false).filter(isNew))));
  }

  const drawn = keyframes.map(({ index }) => index);
  const views = absorbParallax(
    drawn.map(viewOf),
    links.map(({ from, to, matches }) => ({ from: drawn.indexOf(from), to: drawn.indexOf(to), matches })),
    RELAXATION,
  ).map((view) => ({ ...view, frame: held.get(view.frame) }));
  const canvas = await alignment.findCanvas(views, options, signal);
  const layout = layOut(canvas, views);
  const penalties = penaltiesOf(stretch, drawn);
  const focalPx = alignment.focalPx();
  return {
    ...layout,
    placements: layout.placements.map((placement, i) => ({ ...placement, penalty: penalties[i] })),
    others: drawable.filter((i) => !drawn.includes(i)).map((i) => canvas.place(viewOf(i))),
    ...(focalPx !== undefined && { focalPx }),
    ...(rectify && { readout: motion.readout }),
  };
}
