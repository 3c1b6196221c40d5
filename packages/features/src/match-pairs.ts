import { createStage, RollstitchError } from '@rollstitch/core';
import type { Frame, FramePair, PairMatcher, Reporting } from '@rollstitch/core';
import { checkChoice } from '@rollstitch/core/internal';
import type { OperatorFunction } from 'rxjs';
import { tooFewFrames } from './too-few-frames.ts';

/** The work grows with the square of the frames: this many make 124,750 pairs. */
export const MAX_FRAMES_FOR_ALL_PAIRS = 500;

/** Options of {@link matchPairs}. */
export interface MatchPairsOptions extends Reporting {
  /** Whether each frame is matched with the one before, the default, or with all before it. */
  readonly pairs?: 'consecutive' | 'all';
}

/**
 * Matches pairs of frames with any matcher. Every pair is passed on, also one without matches, from the earlier frame
 * to the later.
 *
 * @example
 * readFrames('walk.mp4').pipe(matchPairs(orbMatcher()));
 */
export function matchPairs(
  matcher: PairMatcher,
  { pairs = 'consecutive', onProgress }: MatchPairsOptions = {},
): OperatorFunction<Frame, FramePair> {
  checkChoice('pairs', pairs, ['consecutive', 'all']);
  return createStage(async function* (frames, signal) {
    let partners: Frame[] = [];
    let done = 0;
    for await (const to of frames) {
      const { frameCount } = to.footage;
      if (pairs === 'all' && Math.max(frameCount, partners.length + 1) > MAX_FRAMES_FOR_ALL_PAIRS) throw tooMany(to);
      const total = pairs === 'all' ? (frameCount * (frameCount - 1)) / 2 : frameCount - 1;
      for (const from of partners) {
        yield { from, to, matches: await matcher(from, to, signal) };
        done++;
        onProgress?.({ step: 'matching', done, total });
        // A matcher with a cache never waits, and would keep a request to stop from being heard.
        await new Promise((resolve) => setTimeout(resolve));
        signal.throwIfAborted();
      }
      partners = pairs === 'all' ? [...partners, to] : [to];
    }
    if (done === 0 && partners.length === 1) throw tooFewFrames(partners[0]);
  });
}

function tooMany({ footage }: Frame): RollstitchError {
  return new RollstitchError(
    'limit-exceeded',
    `${footage.name} has more than the ${MAX_FRAMES_FOR_ALL_PAIRS} pictures that can each be matched with every other. ` +
      'Use only those of one panorama.',
  );
}
