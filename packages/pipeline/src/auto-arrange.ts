import { Matches } from '@rollstitch/core';
import type { FramePair, Layout, PairMatcher } from '@rollstitch/core';
import { assumedReadoutWarning } from '@rollstitch/core/internal';
import { cornerMatcher, orbMatcher } from '@rollstitch/features';
import { alignPhotos, alignSweep } from '@rollstitch/multiview';
import { estimateMotion } from '@rollstitch/solver';
import { pipe, tap, type OperatorFunction } from 'rxjs';
import { framesOrPhotos } from './frames-or-photos.ts';
import type { ArrangeOptions } from './method.ts';
import { looseHomography, photoField, photoMatcher } from './photo-pairs.ts';

/**
 * The layout of the method `auto`: `alignSweep` for frames that were tracked in order, and `alignPhotos` for photos.
 *
 * @example
 * readFrames('sweep.mp4').pipe(matchFrames(), autoArrange({ projection: 'cylindrical' }), stitch());
 */
export function autoArrange(options: ArrangeOptions = {}): OperatorFunction<FramePair, Layout> {
  const sweep = pipe(
    alignSweep({ ...options, match: keyframeMatcher(options.seed) }),
    tap(({ readout, placements: [{ frame }] }) => {
      if (readout?.source === 'assumed') options.onWarning?.(assumedReadoutWarning(frame.footage.name, readout));
    }),
  );
  const photos = pipe(
    estimateMotion(looseHomography, { seed: options.seed }),
    alignPhotos({ ...options, match: photoMatcher(), field: photoField(Infinity) }),
  );
  return options.motion ? sweep : framesOrPhotos(sweep, photos);
}

/** Tracks from the guess. Where that is too far off, descriptors give a better one. */
function keyframeMatcher(seed: number | undefined): PairMatcher {
  const [track, recognise] = [cornerMatcher(), orbMatcher()];
  return async (from, to, signal, guess) => {
    const tracks = await track(from, to, signal, guess);
    if (looseHomography({ from, to, matches: tracks }, seed).ok) return tracks;
    const fit = looseHomography({ from, to, matches: await recognise(from, to, signal) }, seed);
    if (!fit.ok) return new Matches();
    const refined = await track(from, to, signal, fit.motion.warp);
    return refined.length > fit.inliers.length / 2 ? refined : fit.inliers;
  };
}
