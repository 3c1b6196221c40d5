import { Matches, type PairMatcher } from '@rollstitch/core';
import { resolveTracking, toFramePixels, trackPictures, type TrackingOptions } from './tracking/track-pictures.ts';
import { loadWorkingPicture } from './working-picture.ts';

/**
 * Matches any two frames by tracking corners, to a fraction of a pixel. Without a guess they may differ by a shift
 * and some shear; with one, by whatever the guess describes, even if it is far off in position.
 *
 * @example
 * const matches = await cornerMatcher()(first, last, signal, homographyWarp(roughly));
 */
export function cornerMatcher(options: TrackingOptions = {}): PairMatcher {
  const { maxCorners, workingPixels } = resolveTracking(options);
  return async (from, to, signal, guess) => {
    const source = await loadWorkingPicture(from, workingPixels, signal);
    const target = await loadWorkingPicture(to, workingPixels, signal);
    const [{ tracks }] = trackPictures({ pictures: [source, target], maxCorners, guess });
    return new Matches(toFramePixels(tracks, source.factor, target.factor));
  };
}
