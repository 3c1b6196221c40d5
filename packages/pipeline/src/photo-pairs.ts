import { createStage, distance, longerSide, Matches } from '@rollstitch/core';
import type { AlignedPair, Field, FramePair, HomographyMotion, MotionModel, PairMatcher } from '@rollstitch/core';
import { contains } from '@rollstitch/core/internal';
import { cornerMatcher } from '@rollstitch/features';
import { apap } from '@rollstitch/field';
import { estimateMotion, gsDisc } from '@rollstitch/solver';
import { pipe, type OperatorFunction } from 'rxjs';
import type { MethodOptions } from './method.ts';

/** As a share of the longer side: how far parallax and the rolling shutter take a match from a homography. */
const LOOSE_THRESHOLD = 0.01;
/** The test of Brown and Lowe (2007): a true pair has more inliers than this many and this share of its overlap's matches. */
const [CHANCE_INLIERS, CHANCE_SHARE] = [8, 0.3];
/** As shares of the longer side: the most parallax, and how near to a field a descriptor's match is believed. */
const [MOST_PARALLAX, DESCRIPTOR_ERROR] = [0.05, 0.004];

/** A homography that most of the matches in its overlap bear out. Things that only look alike, windows for one, fail. */
export const looseHomography: MotionModel<HomographyMotion> = (pair, seed) => {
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

/** Tracks photos more finely than frames: there are few of them, and far more parallax lies between them. */
export function photoMatcher(): PairMatcher {
  return cornerMatcher({ maxCorners: 2000, workingPixels: 960 * 540 });
}

/** APAP, as supple as {@link photoMatcher}'s dense tracks allow. On descriptors alone it would follow their errors. */
export function photoField(tolerance: number): Field<HomographyMotion> {
  return apap({ sigma: 0.03, tau: 0.005, cells: 80, tolerance });
}

/** Aligns two photos as a panorama does: a homography, corners tracked from it, and a field through them. */
export function alignPhotoPairs({ seed }: MethodOptions): OperatorFunction<FramePair, AlignedPair> {
  const [track, field] = [photoMatcher(), photoField(MOST_PARALLAX)];
  return pipe(
    estimateMotion(looseHomography, { seed }),
    createStage(async function* (pairs: AsyncIterable<AlignedPair<HomographyMotion>>, signal) {
      for await (const pair of pairs) {
        const { from, to, fit } = pair;
        const rough = fit.ok ? apap({ tolerance: MOST_PARALLAX })(pair, fit.motion) : fit;
        if (!fit.ok || !rough.ok) {
          yield pair;
          continue;
        }
        const { forward } = rough.motion.warp;
        const believed = pair.matches.filter(
          ({ x1, y1, x2, y2 }) =>
            distance(forward({ x: x1, y: y1 }), { x: x2, y: y2 }) < DESCRIPTOR_ERROR * longerSide(to),
        );
        const tracks = await track(from, to, signal, fit.motion.warp);
        const fine = field({ from, to, matches: Matches.from([...tracks, ...believed]) }, fit.motion);
        yield { ...pair, fit: fine.ok ? fine : rough };
      }
    }),
  );
}
