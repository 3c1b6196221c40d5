import type { Frame, Picture } from '@rollstitch/core';

const BUDGET_BYTES = 64 * 2 ** 20;

/**
 * The pictures of keyframes. Going back in a video means decoding it again, so those that matching has loaded are
 * kept, within a budget, and handed on to be drawn.
 */
export class HeldFrames {
  readonly #pictures = new Map<number, Picture>();

  /** Loads a frame, unless it is held already, and gives {@link get} of it. */
  async hold(frame: Frame, signal: AbortSignal): Promise<Frame> {
    if (!this.#pictures.has(frame.index)) this.#pictures.set(frame.index, await frame.load(signal));
    return this.get(frame);
  }

  /** A frame that loads at once, if its picture is held. It keeps its way to deep pixels. */
  get(frame: Frame): Frame {
    const picture = this.#pictures.get(frame.index);
    const { deep } = frame.load;
    return picture ? { ...frame, load: Object.assign(() => Promise.resolve(picture), deep && { deep }) } : frame;
  }

  /** Lets the latest pictures go, but for those with a `needed` index, until the rest are within the budget. */
  trim(needed: readonly number[]): void {
    let bytes = [...this.#pictures.values()].reduce((sum, { data }) => sum + data.length, 0);
    for (const [index, { data }] of [...this.#pictures].reverse()) {
      if (bytes <= BUDGET_BYTES) return;
      if (needed.includes(index)) continue;
      this.#pictures.delete(index);
      bytes -= data.length;
    }
  }
}
