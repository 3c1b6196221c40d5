import { createStage, RollstitchError } from '@rollstitch/core';
import type { FramePair, Layout, PairMatcher, ReadoutOptions } from '@rollstitch/core';
import { ASSUMED_READOUT_RATIO, resolveReadout } from '@rollstitch/core/internal';
import type { OperatorFunction } from 'rxjs';
import { eachPanorama } from './each-panorama.ts';
import { checkLayoutOptions, chooseParts, type LayoutOptions } from './options.ts';
import { alignTravelling } from './sweep/align-travelling.ts';
import { alignTurning } from './sweep/align-turning.ts';
import { chooseStretches, type Stretch } from './sweep/choose-stretch.ts';
import { drawnViews } from './sweep/drawn-views.ts';
import { warnOfOmissions } from './sweep/omissions.ts';
import { placeOthers } from './sweep/place-others.ts';
import { collectMoments, findShots } from './sweep/shots.ts';

/** Options of {@link alignSweep}. */
export interface AlignSweepOptions extends LayoutOptions, ReadoutOptions {
  /** Matches frames that are not consecutive. Without it, no loop is closed and no parallax is absorbed. */
  readonly match?: PairMatcher;
  /** Whether to remove the rolling shutter's distortion. Default true. */
  readonly rectify?: boolean;
}

/**
 * Aligns all frames of a clip at once, and lays out the few that are worth drawing.
 *
 * A camera that turns gets one rotation spline, with its focal length, radial distortion and readout, and a level
 * canvas. One that travels gets a planar mosaic. A smooth field absorbs the parallax that is left.
 *
 * @example
 * readFrames('sweep.mp4').pipe(trackCorners(), alignSweep({ match: cornerMatcher() }), stitch());
 */
export function alignSweep(options: AlignSweepOptions = {}): OperatorFunction<FramePair, Layout> {
  const { match, pin = [] } = options;
  checkLayoutOptions(options);
  resolveReadout(options, ASSUMED_READOUT_RATIO);

  return createStage(async function* (pairs, signal) {
    const moments = await collectMoments(pairs);
    if (moments.length === 0) return;
    const frames = moments.map(({ frame }) => frame);
    const shots = await findShots(moments, match, signal);
    if (shots.length === 0) {
      throw new RollstitchError(
        'too-few-matches',
        `Nothing could be tracked from ${frames[0].name} to ${frames[frames.length - 1].name}. ` +
          'Use footage with more detail, or sweep more slowly.',
      );
    }
    const stretches = chooseStretches(shots, pin);
    const chosen = chooseParts(stretches, frames, options);
    warnOfOmissions(moments, stretches, chosen, options);
    yield* eachPanorama(chosen, (stretch) => layOutStretch(stretch, options, signal), options);
  });
}

async function layOutStretch(stretch: Stretch, options: AlignSweepOptions, signal: AbortSignal): Promise<Layout> {
  const { rectify = true } = options;
  const shutter: ReadoutOptions = rectify ? options : { readoutRatio: 0 };
  const open = stretch.camera === 'turns' ? alignTurning(stretch, shutter) : alignTravelling(stretch.shot, shutter);
  const { views, alignment } = await drawnViews(stretch, open, options, signal);
  if (views.length === 1 && !stretch.shortened && !options.exclude?.length) {
    options.onWarning?.(
      `The camera of ${views[0].frame.footage.name} hardly moves, so the panorama is a single frame.`,
    );
  }
  const placed = await alignment.layOut(views, options, signal);
  const layout = { ...placed, others: placeOthers(stretch.shot, alignment, views, placed, options.exclude) };
  return rectify ? { ...layout, readout: alignment.readout } : layout;
}
