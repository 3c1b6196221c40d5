import type { Frame, FramePair } from '@rollstitch/core';
import { akazeMatcher, findBurntIn, matchPairs } from '@rollstitch/features';
import type { OperatorFunction } from 'rxjs';
import { branch } from './branch.ts';
import { followFrames } from './follow-frames.ts';
import { areFrames } from './frames-or-photos.ts';
import type { MethodOptions } from './method.ts';

/**
 * Matches the input of a panorama. The frames of a video, and images that follow each other as frames do, are tracked
 * from each to the next. Other images are photos, and each is matched with every other by descriptors.
 *
 * @example
 * readFrames('photos').pipe(matchFrames(), autoArrange({}), stitch());
 */
export function matchFrames(options: MethodOptions = {}): OperatorFunction<Frame, FramePair> {
  const track = findBurntIn(followFrames(options));
  return branch<Frame, FramePair>(
    ({ footage }) => footage.kind === 'video' || !!options.motion,
    track,
    async (images, signal) =>
      (await areFrames(images, signal)) ? track : matchPairs(akazeMatcher(), { ...options, pairs: 'all' }),
  );
}
