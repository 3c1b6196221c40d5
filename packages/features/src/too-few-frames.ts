import { RollstitchError, type Frame } from '@rollstitch/core';

/** The error for footage that ends after its first frame. */
export function tooFewFrames({ footage }: Frame): RollstitchError {
  const remedy = footage.kind === 'video' ? 'a longer stretch of video' : 'two or more overlapping images';
  return new RollstitchError('too-few-frames', `${footage.name} gives one frame, but motion takes two. Use ${remedy}.`);
}
