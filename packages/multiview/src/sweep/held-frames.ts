import type { Frame, Picture } from '@rollstitch/core';

const BUDGET_BYTES = 64 * 2 ** 20;

/**
 * The pictures of keyframes. Going back in a video means decoding it again, so those that matching has loaded are
 * kept, within a budget, and handed on to be drawn.
 */
export class HeldFrames {
  readonly #pictures = new Map<Frame, Picture>();

  /** Loads a frame, unless it is held already, and gives {@link get} of it. */
  async hold(frame: Frame, signal: AbortSignal): Promise<Frame> {
    if (!this.#pictures.has(frame)) this.#pictures.set(frame, await frame.load(signal));
    return this.get(frame);
  }

  /** A frame that loads at once, if its picture is held. */
  get(frame: Frame): Frame {
    const picture = this.#pictures.get(frame);
    return picture ? { ...frame, load: () => Promise.resolve(picture) } : frame;
  }

  /** Lets the latest pictures go, but for the `needed` ones, until the rest are within the budget. */
  trim(needed: readonly Frame[]): void {
    let bytes = [...this.#pictures.values()].reduce((sum, { data }) => sum + data.length, 0);
    for (const [frame, { data }] of [...this.#pictures].reverse()) {
      if (bytes <= BUDGET_BYTES) return;
      if (needed.includes(frame)) continue;
      this.#pictures.delete(frame);
      bytes -= data.length;
    }
  }
}
