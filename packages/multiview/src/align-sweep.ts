import { checkCameraOptions, estimateClipMotion, type MotionOptions } from '@rollstitch/camera';
import { createStage, RollstitchError } from '@rollstitch/core';
import type { ClipMotion, Frame, FramePair, Layout } from '@rollstitch/core';
import type { OperatorFunction } from 'rxjs';
import { eachPanorama } from './each-panorama.ts';
import { checkLayoutOptions, chooseParts } from './options.ts';
import { chooseStretches, type Stretch } from './sweep/choose-stretch.ts';
import { joinPieces } from './sweep/join-pieces.ts';
import { layOutStretch, type SweepOptions } from './sweep/lay-out-stretch.ts';
import { momentsOf } from './sweep/moments.ts';
import { warnOfOmissions } from './sweep/omissions.ts';

/** Options of {@link alignSweep}. */
export interface AlignSweepOptions extends SweepOptions, MotionOptions {}

/**
 * Lays out the few frames of a clip that are worth drawing, by the clip's motion and by matches between them.
 *
 * A camera that turns gets a level canvas, and one that travels a planar mosaic. A smooth field absorbs the parallax
 * that is left.
 *
 * @example
 * readFrames('sweep.mp4').pipe(trackCorners(), alignSweep({ match: cornerMatcher() }), stitch());
 */
export function alignSweep(options: AlignSweepOptions = {}): OperatorFunction<FramePair, Layout> {
  const { match, pin = [], exclude = [], onWarning } = options;
  checkLayoutOptions(options);
  checkCameraOptions(options);

  return createStage(async function* (pairs, signal) {
    const { frames, motion } = await readClip(pairs, options);
    if (!motion || frames.length === 0) return;
    const moments = momentsOf(frames, motion, [...pin, ...exclude]);
    const sweeps = await joinPieces(moments, motion, match, signal);
    if (sweeps.length === 0) {
      throw new RollstitchError(
        'too-few-matches',
        `Nothing could be tracked from ${frames[0].name} to ${frames[frames.length - 1].name}. ` +
          'Use footage with more detail, or sweep more slowly.',
      );
    }
    const stretches = chooseStretches(sweeps, motion.lens, pin);
    const chosen = chooseParts(stretches, frames, options);
    warnOfOmissions(moments, stretches, chosen, options);
    const layOut = async (stretch: Stretch): Promise<Layout> => {
      const layout = await layOutStretch(stretch, motion, options, signal);
      if (layout.placements.length === 1 && !stretch.shortened && exclude.length === 0)
        onWarning?.(`The camera of ${frames[0].footage.name} hardly moves, so the panorama is a single frame.`);
      return layout;
    };
    yield* eachPanorama(chosen, layOut, options);
  });
}

/** The frames of the pairs, and their motion. No track is kept. */
async function readClip(
  pairs: AsyncIterable<FramePair>,
  options: AlignSweepOptions,
): Promise<{ frames: Frame[]; motion: ClipMotion | undefined }> {
  const frames: Frame[] = [];
  async function* toBeEstimated(): AsyncIterable<FramePair> {
    for await (const pair of pairs) {
      if (frames.at(-1)?.index !== pair.from.index) frames.push(pair.from);
      frames.push(pair.to);
      if (!options.motion) yield pair;
    }
  }
  const shutter = options.rectify === false && { readoutRatio: 0 };
  const estimated = await estimateClipMotion(toBeEstimated(), { ...options, ...shutter });
  return { frames, motion: options.motion ?? estimated };
}
