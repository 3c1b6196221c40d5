import type { Frame } from './frame.ts';
import type { Warp } from './warp.ts';

/** One scene point, seen at (x1, y1) in one frame and at (x2, y2) in another, in full-size pixels. */
export interface Match {
  readonly x1: number;
  readonly y1: number;
  readonly x2: number;
  readonly y2: number;
}

/** A list of matches, packed so that those of a whole clip fit in memory. */
export class Matches implements Iterable<Match> {
  /** x1, y1, x2, y2 of each match in turn. */
  readonly coordinates: Float32Array | Float64Array;

  constructor(coordinates: Float32Array | Float64Array = new Float32Array()) {
    this.coordinates = coordinates;
  }

  /** Packs matches in double precision. */
  static from(matches: Iterable<Match>): Matches {
    const coordinates: number[] = [];
    for (const { x1, y1, x2, y2 } of matches) coordinates.push(x1, y1, x2, y2);
    return new Matches(new Float64Array(coordinates));
  }

  get length(): number {
    return this.coordinates.length / 4;
  }

  at(index: number): Match {
    const c = this.coordinates;
    return { x1: c[4 * index], y1: c[4 * index + 1], x2: c[4 * index + 2], y2: c[4 * index + 3] };
  }

  filter(keep: (match: Match, index: number) => boolean): Matches {
    const kept = this.coordinates.slice();
    let count = 0;
    for (let i = 0; i < this.length; i++) {
      if (keep(this.at(i), i)) kept.copyWithin(4 * count++, 4 * i, 4 * i + 4);
    }
    return new Matches(kept.slice(0, 4 * count));
  }

  /** The same matches from the second frame to the first. */
  reversed(): Matches {
    return new Matches(this.coordinates.map((_, i) => this.coordinates[i ^ 2]));
  }

  *[Symbol.iterator](): Iterator<Match> {
    for (let i = 0; i < this.length; i++) yield this.at(i);
  }
}

/** Two frames and the points that they share. A cut or a blank frame gives a pair with few matches or none. */
export interface FramePair {
  readonly from: Frame;
  readonly to: Frame;
  readonly matches: Matches;
}

/** Finds the matches between any two frames. `guess` takes `from` roughly to `to`. */
export type PairMatcher = (from: Frame, to: Frame, signal: AbortSignal, guess?: Warp) => Promise<Matches>;
