import { median, type AlignedPair } from '@rollstitch/core';
import { reprojectionErrors } from '../metrics.ts';
import type { PairPictures } from './comparison.ts';
import { PairPixels } from './pair-pixels.ts';

/** The figures and pictures of one aligned pair, or why it has none. */
export type ScoredPair =
  | (PairPictures & { readonly ok: true; readonly errorPx: number; readonly nccRmse: number })
  | { readonly ok: false; readonly reason: string };

/**
 * A quick look at one alignment. `errorPx` is the median over all the pair's matches, those fitted included,
 * and `nccRmse` is taken on this warp's own overlap. To rank methods, use `compareMethods`.
 *
 * @example
 * pairs.pipe(estimateMotion(gsDisc()), concatMap((pair) => scorePair(pair)));
 */
export async function scorePair(pair: AlignedPair, signal?: AbortSignal): Promise<ScoredPair> {
  if (!pair.fit.ok) return pair.fit;
  const { warp } = pair.fit.motion;
  const pixels = await PairPixels.load(pair, signal);
  const errorPx = median(reprojectionErrors(warp, pair.matches));
  return { ok: true, errorPx, nccRmse: pixels.nccRmses([warp])[0], ...pixels.pictures(warp) };
}
