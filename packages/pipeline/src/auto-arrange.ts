import { longerSide, Matches } from '@rollstitch/core';
import type { FramePair, HomographyMotion, Layout, MotionModel, PairMatcher } from '@rollstitch/core';
import { assumedReadoutWarning, contains } from '@rollstitch/core/internal';
import { cornerMatcher, orbMatcher } from '@rollstitch/features';
import { apap } from '@rollstitch/field';
import { alignPhotos, alignSweep } from '@rollstitch/multiview';
import { estimateMotion, gsDisc } from '@rollstitch/solver';
import { pipe, tap, type OperatorFunction } from 'rxjs';
import { framesOrPhotos } from './frames-or-photos.ts';
import type { ArrangeOptions } from './method.ts';

/** As a share of the longer side: how far parallax and the rolling shutter take a match from a homography. */
const LOOSE_THRESHOLD = 0.01;
/** The test of Brown and Lowe (2007): a true pair has more inliers than this many and this share of its overlap's matches. */
const [CHANCE_INLIERS, CHANCE_SHARE] = [8, 0.3];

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
    alignPhotos({ ...options, match: cornerMatcher(), field: apap({ tolerance: Infinity }) }),
  );
  return framesOrPhotos(sweep, photos);
}

/** A homography that most of the matches in its overlap bear out. Things that only look alike, windows for one, fail. */
const looseHomography: MotionModel<HomographyMotion> = (pair, seed) => {
  const fit = gsDisc({ thresholdPx: LOOSE_THRESHOLD * longerSide(pair.to) })(pair, seed);
  if (!fit.ok) return fit;
  const { forward, inverse } = fit.motion.warp;
  const inOverlap = pair.matches.filter(
    ({ x1, y1, x2, y2 }) =>
      contains(pair.to, forward({ x: x1, y: y1 })) && contains(pair.from, inverse({ x: x2, y: y2 })),
  ).length;
  if (fit.inliers.length > CHANCE_INLIERS + CHANCE_SHARE * inOverlap) return fit;
  return { ok: false, reason: `only ${fit.inliers.length} of the ${inOverlap} matches in the overlap agree` };
};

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
