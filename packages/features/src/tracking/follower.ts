import { clamp, type Match, type Point, type PointMap } from '@rollstitch/core';
import type { Pyramid } from '../pyramid.ts';
import type { Corner, CornerGrid } from './corners.ts';

/** The most that the motion may stretch or squeeze a window's area. */
const MAX_AREA_CHANGE = 16;
/** Levels of up to this many pixels are searched exhaustively. */
const MAX_SEARCH_PIXELS = 6000;
/** The floats of `Probe` in `assembly/probe.ts`, and the layout of `Cell`, which extends it, in `track-grid.ts`. */
const PROBE_FLOATS = 8;
const CELL = { floats: 32, strength: 8, correlation: 9, dx: 10, dy: 11, kept: 12, scout: 13 } as const;

/** A corner found again, in working pixels. */
export interface Track extends Match {
  /** The normalised correlation of its two windows, at most 1. */
  readonly correlation: number;
}

/** A track with the strength of its corner. */
export interface CornerTrack extends Track, Pick<Corner, 'strength'> {}

/** Follows corners from one pyramid to another. It lives within the kernel scope that it was made in. */
export class Follower {
  readonly from: Pyramid;
  readonly to: Pyramid;
  /** The level on which tracks end, and the coarsest that both pyramids have. */
  readonly finest: number;
  readonly #coarsest: number;
  readonly #address: number;
  #probe: Float32Array;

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
    return aim(this.#probe, 0, corner, motion, offset)
      ? this.#track(clamp(level, this.finest, this.#coarsest))
      : undefined;
  }

  /** Looks for a corner all over the other picture. `motion` gives only the shape of its window. */
  search(corner: Point, motion: PointMap): Track | undefined {
    if (!aim(this.#probe, 0, corner, motion)) return undefined;
    const { from, to } = this;
    const small = to.levels.findIndex(({ width, height }) => width * height <= MAX_SEARCH_PIXELS);
    const level = small < 0 ? this.#coarsest : clamp(small, this.finest, this.#coarsest);
    from.kernel.call.searchLevel(from.levels[0].address, to.levels[0].address, this.#address, level);
    return this.#track(level);
  }

  /** The tracks of a whole grid that move with `motion` or with their neighbours. `scouts` tell where else to look. */
  followGrid({ columns, rows, cells }: CornerGrid, motion: PointMap, scouts: readonly Track[]): CornerTrack[] {
    const { kernel } = this.from;
    const address = kernel.allocate(4 * CELL.floats * cells.length);
    this.#probe = kernel.floats(this.#address, PROBE_FLOATS);
    const grid = kernel.floats(address, CELL.floats * cells.length).fill(0);
    const keyOf = (x: number, y: number): number => x + this.from.width * Math.round(y);
    const scoutsByPlace = new Map(scouts.map((scout) => [keyOf(scout.x1, scout.y1), scout]));
    cells.forEach((corner, cell) => {
      const at = CELL.floats * cell;
      if (!corner || !aim(grid, at, corner, motion)) return;
      grid[at + CELL.strength] = corner.strength;
      const scout = scoutsByPlace.get(keyOf(grid[at], grid[at + 1]));
      if (scout) grid.set([scout.x2 - grid[at + 2], scout.y2 - grid[at + 3]], at + CELL.scout);
    });
    const [from, to] = [this.from.levels[0].address, this.to.levels[0].address];
    kernel.call.trackCells(from, to, address, columns, rows, this.#coarsest, this.finest);
    const tracks: CornerTrack[] = [];
    for (let at = 0; at < grid.length; at += CELL.floats) {
      if (!grid[at + CELL.kept]) continue;
      const [x2, y2] = [Math.fround(grid[at + 2] + grid[at + CELL.dx]), Math.fround(grid[at + 3] + grid[at + CELL.dy])];
      const [correlation, strength] = [grid[at + CELL.correlation], grid[at + CELL.strength]];
      tracks.push({ x1: grid[at], y1: grid[at + 1], x2, y2, correlation, strength });
    }
    return tracks;
  }

  #track(level: number): Track | undefined {
    const { from, to } = this;
    const [source, target] = [from.levels[0].address, to.levels[0].address];
    const correlation = from.kernel.call.followProbe(source, target, this.#address, level, this.finest, 0);
    const probe = this.#probe;
    return correlation ? { x1: probe[0], y1: probe[1], x2: probe[2], y2: probe[3], correlation } : undefined;
  }
}

/** Writes a probe from a corner to where `motion` and `offset` put it. False if its window would be distorted too much. */
function aim(floats: Float32Array, at: number, { x, y }: Point, motion: PointMap, offset?: Point): boolean {
  const here = motion({ x, y });
  const right = motion({ x: x + 1, y });
  const below = motion({ x, y: y + 1 });
  floats[at] = x;
  floats[at + 1] = y;
  floats[at + 2] = here.x + (offset?.x ?? 0);
  floats[at + 3] = here.y + (offset?.y ?? 0);
  floats[at + 4] = right.x - here.x;
  floats[at + 5] = below.x - here.x;
  floats[at + 6] = right.y - here.y;
  floats[at + 7] = below.y - here.y;
  const area = floats[at + 4] * floats[at + 7] - floats[at + 5] * floats[at + 6];
  return area > 1 / MAX_AREA_CHANGE && area < MAX_AREA_CHANGE;
}
