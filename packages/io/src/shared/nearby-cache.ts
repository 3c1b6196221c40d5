import { clamp } from '@rollstitch/core';

/** Rectifying a frame also loads the two before and the two after it; a few more allow for frames in flight. */
const MOST_FRAMES = 8;
const FEWEST_FRAMES = 2;
const BUDGET_BYTES = 256 * 2 ** 20;

/** Remembers a few frames by index, and forgets the one farthest from the latest. */
export class NearbyCache<Value> {
  readonly capacity: number;
  readonly #values = new Map<number, Value>();

  constructor(frameBytes: number) {
    this.capacity = clamp(Math.floor(BUDGET_BYTES / frameBytes), FEWEST_FRAMES, MOST_FRAMES);
  }

  get(index: number): Value | undefined {
    return this.#values.get(index);
  }

  set(index: number, value: Value): void {
    this.#values.set(index, value);
    if (this.#values.size <= this.capacity) return;
    const farthest = [...this.#values.keys()].reduce((a, b) => (Math.abs(b - index) > Math.abs(a - index) ? b : a));
    this.#values.delete(farthest);
  }

  clear(): void {
    this.#values.clear();
  }
}
