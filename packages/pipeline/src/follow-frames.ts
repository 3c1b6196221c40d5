import { createStage, Matches, RollstitchError, type Frame, type FramePair } from '@rollstitch/core';
import { matchPairs, orbMatcher, trackCorners } from '@rollstitch/features';
import type { OperatorFunction } from 'rxjs';
import type { MethodOptions } from './method.ts';

const NO_MATCHES = new Matches();

/** Pairs each frame with the next. They are tracked, or matched as in the paper, unless their motion is known already. */
export function followFrames({ motion, ...options }: MethodOptions): OperatorFunction<Frame, FramePair> {
  if (!motion) return options.literal ? matchPairs(orbMatcher(), options) : trackCorners(options);
  return createStage(async function* (frames) {
    let [from, count]: [Frame | undefined, number] = [undefined, 0];
    for await (const to of frames) {
      if (from) yield { from, to, matches: NO_MATCHES };
      [from, count] = [to, count + 1];
    }
    if (from && count === 1) {
      throw new RollstitchError(
        'too-few-frames',
        `${from.footage.name} gives one frame, but motion takes two. Use more.`,
      );
    }
  });
}
