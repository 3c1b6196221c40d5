import type { Frame } from '@rollstitch/core';

/** The positions of `frames` in rising frame order, in which a decoder need not seek. */
export function risingOrder(frames: readonly Frame[]): number[] {
  return frames.map((_, i) => i).sort((a, b) => frames[a].index - frames[b].index);
}

/** The pictures of `frames`, loaded one by one in rising order. */
export async function loadInOrder<P>(frames: readonly Frame[], load: (frame: Frame) => Promise<P>): Promise<P[]> {
  const pictures = new Array<P>(frames.length);
  for (const i of risingOrder(frames)) pictures[i] = await load(frames[i]);
  return pictures;
}
