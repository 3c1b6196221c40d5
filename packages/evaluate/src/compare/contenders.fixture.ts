import { displacementWarp } from '@rollstitch/core';
import { simulateClip } from '@rollstitch/simulator';
import { from, lastValueFrom, map, pairwise, pipe } from 'rxjs';
import { compareMethods } from './compare-methods.ts';

export const CLIP = simulateClip({ width: 256, height: 144, frameCount: 7, shake: 3, readoutRatio: 1 });

/** True matches in place of a tracker. */
export const trueMatches = (clip = CLIP, countOf = () => 200) =>
  pipe(
    pairwise(),
    map(([from, to]) => ({ from, to, matches: clip.matches(from.index, to.index, { count: countOf(from.index) }) })),
  );

/** A method that fits each pair with `fitOf`. */
export const contender = (name, fitOf) => ({ name, align: () => map((pair) => ({ ...pair, fit: fitOf(pair) })) });

/** The true warp of a pair, missed by some pixels to the right. */
export function trueFit({ from, to, matches }, missPx = 0) {
  const warp = displacementWarp((point) => {
    const { x, y } = CLIP.transfer(from.index, to.index, point);
    return { x: x + missPx - point.x, y: y - point.y };
  });
  return { ok: true, motion: { warp }, inliers: matches };
}

export const compare = (options, frames = CLIP.frames) =>
  lastValueFrom(from(frames).pipe(compareMethods({ match: trueMatches(), samples: 2, ...options })));
