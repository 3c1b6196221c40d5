import { clamp } from '@rollstitch/core';

/** Rectifying a frame also loads the two before and the two after it; a few more allow for frames in flight. */
const MOST_FRAMES = 10;
const FEWEST_FRAMES = 2;
const BUDGET_BYTES = 256 * 2 ** 20;

/** Remembers a few frames by index, and forgets the one that has gone unused for longest. */
export class RecentFrames<Value> {
  readonly capacity: number;
  readonly #values = new Map<number, Value>();

  constructor(frameBytes: number) {
    this.capacity = clamp(Math.floor(BUDGET_BYTES / frameBytes), FEWEST_FRAMES, MOST_FRAMES);
  }

  get(index: number): Value | undefined {
    const value = this.#values.get(index);
    if (value !== undefined) this.set(index, value);
    return value;
  }

  set(index: number, value: Value): void {
    // A Map keeps its keys in the order in which they were added.
    this.#values.delete(index);
    this.#values.set(index, value);
    const [oldest] = this.#values.keys();
    if (this.#values.size > this.capacity) this.#values.delete(oldest);
  }

  clear(): void {
    this.#values.clear();
  }
}
