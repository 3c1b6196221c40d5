import { createRandom } from '@rollstitch/math';

/** Seeded choices for painters. */
export class Chance {
  readonly #random: () => number;

  constructor(seed: number) {
    this.#random = createRandom(Math.imul(seed, 0x2c1b3c6d));
  }

  between(least: number, most: number): number {
    return least + (most - least) * this.#random();
  }

  happens(probability: number): boolean {
    return this.#random() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[Math.floor(this.#random() * choices.length)];
  }
}
