import { createStage, RollstitchError } from '@rollstitch/core';
import type { FramePair, Layout, PairMatcher, ReadoutOptions } from '@rollstitch/core';
import { ASSUMED_READOUT_RATIO, resolveReadout } from '@rollstitch/core/internal';
import type { OperatorFunction } from 'rxjs';
import { checkFrameChoice, checkLayoutOptions, type LayoutOptions, warnOfFlatCanvas } from './options.ts';
import { alignTravelling } from './sweep/align-travelling.ts';
import { alignTurning } from './sweep/align-turning.ts';
import { chooseStretch } from './sweep/choose-stretch.ts';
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
  const { match, rectify = true, projection = 'auto', pin = [], onProgress } = options;
  checkLayoutOptions(options);
  resolveReadout(options, ASSUMED_READOUT_RATIO);
  const shutter: ReadoutOptions = rectify ? options : { readoutRatio: 0 };

  return createStage(async function* (pairs, signal) {
    const moments = await collectMoments(pairs);
    if (moments.length === 0) return;
    const frames = moments.map(({ frame }) => frame);
    const progress = (done: number): void => onProgress?.({ step: 'aligning', done, total: 2 });

    progress(0);
    const shots = await findShots(moments, match, signal);
    if (shots.length === 0) {
      throw new RollstitchError(
        'too-few-matches',
        `Nothing could be tracked from ${frames[0].name} to ${frames[frames.length - 1].name}. ` +
          'Use footage with more detail, or sweep more slowly.',
      );
    }
    const stretch = chooseStretch(shots, pin);
    checkFrameChoice(
      options,
      frames,
      stretch.shot.map(({ frame }) => frame),
    );
    warnOfOmissions(moments, stretch, options);
    if (stretch.camera === 'travels') warnOfFlatCanvas(options, frames[0]);
    const open = stretch.camera === 'turns' ? alignTurning(stretch, shutter) : alignTravelling(stretch.shot, shutter);
    progress(1);

    const { views, alignment } = await drawnViews(stretch, open, options, signal);
    if (views.length === 1 && !stretch.shortened && !options.exclude?.length) {
      options.onWarning?.(`The camera of ${frames[0].footage.name} hardly moves, so the panorama is a single frame.`);
    }
    const placed = await alignment.layOut(views, projection, signal);
    const layout = { ...placed, others: placeOthers(stretch.shot, alignment, views, placed, options.exclude) };
    progress(2);
    yield rectify ? { ...layout, readout: alignment.readout } : layout;
  });
}
