import { RollstitchError } from '@rollstitch/core';
import type { ClipMotion, Frame, FramePair, Reporting, TimedFrame } from '@rollstitch/core';
import { estimateClipMotion } from './estimate.ts';
import type { MotionOptions } from './options.ts';

/** A frame and its place in a clip's motion. */
export interface FollowedFrame extends TimedFrame {
  readonly frame: Frame;
}

/** The frames of a clip, and its motion. */
export interface FollowedClip {
  readonly motion: ClipMotion;
  readonly frames: readonly FollowedFrame[];
}

/**
 * Reads a clip's pairs, and places each of their frames in the motion: the one given, or else their own estimate.
 * Undefined if there is no pair.
 */
export async function followClip(
  pairs: AsyncIterable<FramePair>,
  options: MotionOptions & Reporting,
): Promise<FollowedClip | undefined> {
  const frames: Frame[] = [];
  async function* noted(): AsyncIterable<FramePair> {
    for await (const pair of pairs) {
      if (frames.at(-1)?.index !== pair.from.index) frames.push(pair.from);
      frames.push(pair.to);
      if (!options.motion) yield pair;
    }
  }
  const motion = (await estimateClipMotion(noted(), options)) ?? options.motion;
  if (!motion || frames.length === 0) return undefined;
  // An estimate has the very frames that it was given, even those of two clips in a row, whose indices recur.
  const timed = options.motion ? lookUp(motion, frames) : motion.timeline.frames;
  return { motion, frames: frames.map((frame, i) => ({ ...timed[i], frame })) };
}

function lookUp({ timeline }: ClipMotion, frames: readonly Frame[]): TimedFrame[] {
  const byIndex = new Map(timeline.frames.map((timed) => [timed.index, timed]));
  return frames.map(({ index, name }) => {
    const timed = byIndex.get(index);
    if (timed) return timed;
    const [first, last] = [timeline.frames.at(0)?.index, timeline.frames.at(-1)?.index];
    throw new RollstitchError(
      'invalid-option',
      `\`motion\` covers frames ${first} to ${last}, and not ${name}. Analyse the whole stretch that you use.`,
    );
  });
}
