import { RollstitchError, uprightSize, type Frame } from '@rollstitch/core';

/**
 * The truth of each frame that has one. Images go with those of the same name, whatever the extension, so a truth may
 * cover only some. Where no names agree, and in video, frames go by position.
 */
export function pairWithTruth(frames: readonly Frame[], truth: readonly Frame[]): Map<Frame, Frame> {
  const named = new Map(
    truth.filter(({ footage }) => footage.kind === 'images').map((frame) => [stemOf(frame), frame]),
  );
  const byName = frames[0].footage.kind === 'images' && frames.some((frame) => named.has(stemOf(frame)));
  const numbered = new Map(truth.map((frame) => [frame.index, frame]));
  const paired = new Map<Frame, Frame>();
  for (const frame of frames) {
    const counterpart = byName ? named.get(stemOf(frame)) : numbered.get(frame.index);
    if (counterpart) paired.set(frame, checkTruthSize(counterpart, frame));
    else if (!byName) {
      throw new RollstitchError(
        'too-few-frames',
        `The truth has nothing for ${frame.name}. Give as many frames as the footage has, or images named like its own.`,
      );
    }
  }
  return paired;
}

function stemOf({ name }: Frame): string {
  return name.replace(/^.*[/\\]/, '').replace(/\.[^.]*$/, '');
}

/** The truth, if it has the frame's size. */
export function checkTruthSize(truth: Frame, frame: Frame): Frame {
  const [found, wanted] = [truth, frame].map(uprightSize).map(({ width, height }) => `${width}×${height}`);
  if (found === wanted) return truth;
  throw new RollstitchError(
    'unreadable-input',
    `The truth ${truth.name} is ${found}, but ${frame.name} is ${wanted}. Give a truth of the same size.`,
  );
}
