import { clamp, type Match, type Point, type PointMap } from '@rollstitch/core';
import type { Pyramid } from '../pyramid.ts';

const MIN_CORRELATION = 0.75;
/** How far the way back may end from the corner, in pixels of the finest level tracked. */
const MAX_ROUND_TRIP_PX = 0.5;
/** The most that the motion may stretch or squeeze a window's area. */
const MAX_AREA_CHANGE = 16;
/** Levels of up to this many pixels are searched exhaustively. */
const MAX_SEARCH_PIXELS = 6000;
/** The floats of `Probe` in `assembly/probe.ts`. */
const PROBE_FLOATS = 8;

/** A corner found again, in working pixels. */
export interface Track extends Match {
  /** The normalised correlation of its two windows, at most 1. */
  readonly correlation: number;
}

/** Follows single corners from one pyramid to another. It lives within the kernel scope that it was made in. */
export class Follower {
  readonly from: Pyramid;
  readonly to: Pyramid;
  /** The level on which tracks end, and the coarsest that both pyramids have. */
  readonly finest: number;
  readonly #coarsest: number;
  readonly #address: number;
  readonly #probe: Float32Array;

  constructor(from: Pyramid, to: Pyramid, finest: number) {
    this.from = from;
    this.to = to;
    this.#coarsest = Math.min(from.levels.length, to.levels.length) - 1;
    this.finest = Math.min(finest, this.#coarsest);
    this.#address = from.kernel.allocate(4 * PROBE_FLOATS);
    this.#probe = from.kernel.floats(this.#address, PROBE_FLOATS);
  }

  /** Tracks a corner from where `motion` and then `offset` put it, starting on `level`, and verifies it backwards. */
  follow(corner: Point, motion: PointMap, level: number, offset?: Point): Track | undefined {
    return this.#aim(corner, motion, offset) ? this.#track(clamp(level, this.finest, this.#coarsest)) : undefined;
  }

  /** Looks for a corner all over the other picture. `motion` gives only the shape of its window. */
  search(corner: Point, motion: PointMap): Track | undefined {
    if (!this.#aim(corner, motion)) return undefined;
    const { from, to } = this;
    const small = to.levels.findIndex(({ width, height }) => width * height <= MAX_SEARCH_PIXELS);
    const level = small < 0 ? this.#coarsest : clamp(small, this.finest, this.#coarsest);
    from.kernel.call.searchLevel(from.levels[0].address, to.levels[0].address, this.#address, level);
    return this.#track(level);
  }

  #aim({ x, y }: Point, motion: PointMap, offset?: Point): boolean {
    const here = motion({ x, y });
    const right = motion({ x: x + 1, y });
    const below = motion({ x, y: y + 1 });
    const probe = this.#probe;
    probe[0] = x;
    probe[1] = y;
    probe[2] = here.x + (offset?.x ?? 0);
    probe[3] = here.y + (offset?.y ?? 0);
    probe[4] = right.x - here.x;
    probe[5] = below.x - here.x;
    probe[6] = right.y - here.y;
    probe[7] = below.y - here.y;
    const area = probe[4] * probe[7] - probe[5] * probe[6];
    return area > 1 / MAX_AREA_CHANGE && area < MAX_AREA_CHANGE;
  }

  #track(level: number): Track | undefined {
    const { call } = this.from.kernel;
    const from = this.from.levels[0].address;
    const to = this.to.levels[0].address;
    const correlation = call.trackForward(from, to, this.#address, level, this.finest);
    if (!(correlation >= MIN_CORRELATION)) return undefined;
    if (call.trackBack(from, to, this.#address, this.finest) > MAX_ROUND_TRIP_PX) return undefined;
    const probe = this.#probe;
    return { x1: probe[0], y1: probe[1], x2: probe[2], y2: probe[3], correlation };
  }
}
