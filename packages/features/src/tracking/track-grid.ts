import type { Point } from '@rollstitch/core';
import { contains } from '@rollstitch/core/internal';
import type { CornerGrid } from './corners.ts';
import type { DominantMotion } from './dominant-motion.ts';
import type { Follower, Track } from './follower.ts';
import { remainderOf, squaredLength } from './smooth-motion.ts';

/** A track that correlates this well, this near to where it was expected, gets no second try. */
const SURE_CORRELATION = 0.9;
const SURE_WITHIN_PX = 1.5;
/** The level of the second try, which reaches about 20 pixels from the dominant motion. */
const DEEP_LEVEL = 2;
/** A fainter corner gets no second try: it would as soon find the sensor's pattern or the codec's blocks. */
const FAINT_STRENGTH = 0.6;
/** Nearer the edge than this, a corner may be lost only for want of pixels. */
const BORDER_PX = 2;
/** Neighbours lie within this many cells. */
const NEIGHBOUR_CELLS = 2;
const MIN_WITNESSES = 2;
/** Two flows agree within this distance plus this share of what they move beyond the dominant motion. */
const AGREEMENT_PX = 1;
const AGREEMENT_SHARE = 0.2;

interface Found {
  readonly track: Track;
  /** What it moved beyond the dominant motion. */
  readonly remainder: Point;
}

/**
 * Tracks every corner of a grid from the dominant `motion`, retries the lost ones from their neighbours' flow, and
 * keeps those that move with the picture or with a few neighbours, as near things and moving objects do.
 */
export function trackGrid(follower: Follower, grid: CornerGrid, { motion, scouts }: DominantMotion): Track[] {
  const attempt = (corner: Point, level: number, offset?: Point): Found | undefined => {
    const track = follower.follow(corner, motion, level, offset);
    if (!track || !contains(follower.to, { x: track.x2, y: track.y2 })) return undefined;
    return { track, remainder: remainderOf(track, motion) };
  };

  const inner = { width: follower.to.width - 2 * BORDER_PX, height: follower.to.height - 2 * BORDER_PX };
  const staysInView = ({ x, y }: Point): boolean => contains(inner, { x: x - BORDER_PX, y: y - BORDER_PX });

  const found = grid.cells.map((corner) => {
    if (!corner) return undefined;
    const direct = attempt(corner, 0);
    // A corner that leaves the view would be given the next window of a facade, and pass that on to its neighbours.
    if (isSure(direct) || !staysInView(motion(corner))) return direct;
    const scout = scouts.find(({ x1, y1 }) => x1 === corner.x && y1 === corner.y);
    const deep = corner.strength < FAINT_STRENGTH ? undefined : attempt(corner, DEEP_LEVEL);
    return better(better(direct, deep), scout && attempt(corner, 0, remainderOf(scout, motion)));
  });

  const isVouchedFor = (cell: number): boolean => {
    const own = found[cell];
    if (!own) return false;
    if (isSure(own)) return true;
    const witnesses = neighboursOf(grid, found, cell, NEIGHBOUR_CELLS);
    return witnesses.filter((other) => agree(own.remainder, other.remainder)).length >= MIN_WITNESSES;
  };

  const retry = (cell: number): void => {
    const corner = grid.cells[cell];
    if (!corner || isVouchedFor(cell)) return;
    for (const { remainder } of neighboursOf(grid, found, cell, 1)) {
      if (tried[cell].some((offset) => agree(offset, remainder))) continue;
      tried[cell].push(remainder);
      found[cell] = better(found[cell], attempt(corner, 0, remainder));
    }
  };
  const tried = grid.cells.map((): Point[] => [{ x: 0, y: 0 }]);
  // With plain loops here, V8 throws this function's optimised code away again and again.
  found.forEach((_, cell) => retry(cell));
  found.forEach((_, cell) => retry(found.length - 1 - cell));

  return found.filter((own, cell): own is Found => isVouchedFor(cell)).map(({ track }) => track);
}

function isSure(found: Found | undefined): boolean {
  return !!found && found.track.correlation >= SURE_CORRELATION && squaredLength(found.remainder) < SURE_WITHIN_PX ** 2;
}

function better(a: Found | undefined, b: Found | undefined): Found | undefined {
  return a && b ? (b.track.correlation > a.track.correlation ? b : a) : (a ?? b);
}

function agree(a: Point, b: Point): boolean {
  const tolerance = AGREEMENT_PX + AGREEMENT_SHARE * Math.sqrt(Math.min(squaredLength(a), squaredLength(b)));
  return (a.x - b.x) ** 2 + (a.y - b.y) ** 2 < tolerance ** 2;
}

function neighboursOf(
  { columns, rows }: CornerGrid,
  found: readonly (Found | undefined)[],
  cell: number,
  reach: number,
): Found[] {
  const column = cell % columns;
  const row = (cell - column) / columns;
  const neighbours: Found[] = [];
  for (let y = Math.max(row - reach, 0); y <= Math.min(row + reach, rows - 1); y++) {
    for (let x = Math.max(column - reach, 0); x <= Math.min(column + reach, columns - 1); x++) {
      const other = found[y * columns + x];
      if (other && other !== found[cell]) neighbours.push(other);
    }
  }
  return neighbours;
}
