import { distance, type Point, type PointMap } from '@rollstitch/core';
import { contains } from '@rollstitch/core/internal';
import type { Corner, CornerGrid } from './corners.ts';
import type { Follower, Track } from './follower.ts';
import { addQuadratic, fitQuadratic, remainderOf, type Quadratic } from './smooth-motion.ts';

const SCOUT_COUNT = 48;
/** A scout agrees with a motion within this distance, which leaves room for shake and some parallax. */
const AGREEMENT_PX = 4;
/** The expected motion is taken without a search if this share of the scouts in view agree on a version of it. */
const CONVINCING_SHARE = 0.4;
/** If this share is lost all the same, so many of those are searched for. A search costs as much as 30 tracks. */
const [LOST_SHARE, SOUGHT_SCOUTS] = [0.25, 6];
/** A fainter corner is more likely lost to noise than to speed. */
const SOUGHT_STRENGTH = 1.5;
const MIN_AGREEING = 3;
/** The levels from which scouts start: to find a motion, and to confirm one. */
const SCOUT_LEVEL = 3;
const CONFIRMING_LEVEL = 2;
/** On a facade most searches end on the wrong window, so the shifts of this many closest matches are tried singly. */
const SINGLE_SCOUTS = 3;
/** A match is clearly closer than another if it misses a correlation of 1 by less than this share of the other's. */
const CLEARLY_CLOSER = 0.8;
/** What one more agreeing scout is worth, in votes. */
const TIE_BREAK = 0.1;

/** How most of a picture moves. */
export interface DominantMotion {
  readonly motion: PointMap;
  /** What `motion` adds to the base. */
  readonly flow: Quadratic;
  /** The tracks that led to it, those that move otherwise included. */
  readonly scouts: readonly Track[];
}

interface Hypothesis extends DominantMotion {
  /** For each scout, the correlation of its track if that agrees with the motion, and otherwise 0. */
  readonly correlations: readonly number[];
  readonly agreeing: number;
}

/**
 * Finds how most of the picture moves, as `base` plus a smooth term, by sending out a few strong corners: from
 * `expected` first, and then, unless that convinces, with an exhaustive search. Undefined if they agree on nothing.
 */
export function findDominantMotion(
  follower: Follower,
  corners: CornerGrid,
  base: PointMap,
  expected?: PointMap,
): DominantMotion | undefined {
  const scouts = pickScouts(corners, base, follower);
  const judge = (results: readonly (Track | undefined)[]): Hypothesis => {
    const tracks = results.filter((track) => track !== undefined);
    const flow = fitQuadratic(tracks, base, follower.from);
    const motion = addQuadratic(base, flow, follower.from);
    const agrees = (track: Track): boolean =>
      distance(motion({ x: track.x1, y: track.y1 }), { x: track.x2, y: track.y2 }) < AGREEMENT_PX;
    const correlations = results.map((track) => (track && agrees(track) ? track.correlation : 0));
    return { motion, flow, scouts: tracks, correlations, agreeing: correlations.filter(Boolean).length };
  };
  const tryOut = (motion: PointMap, level: number, offset?: Point): Hypothesis =>
    judge(scouts.map((scout) => follower.follow(scout, motion, level, offset)));
  const inView = ({ motion }: Hypothesis): boolean[] => scouts.map((scout) => contains(follower.to, motion(scout)));

  const first = tryOut(expected ?? base, SCOUT_LEVEL);
  const convincing = Math.max(MIN_AGREEING, CONVINCING_SHARE * inView(first).filter(Boolean).length);
  if (expected && first.agreeing >= convincing) {
    // What convinced may be a face or a caption, with the scenery out of reach. One track of it leads to the rest.
    const isLost = (scout: Corner): boolean =>
      !first.scouts.some(({ x1, y1 }) => distance(scout, { x: x1, y: y1 }) < 1);
    const lost = scouts.filter(
      (scout) => scout.strength > SOUGHT_STRENGTH && contains(follower.to, first.motion(scout)) && isLost(scout),
    );
    if (lost.length < LOST_SHARE * scouts.length) return first;
    const sought = lost.filter((_, i) => i % Math.ceil(lost.length / SOUGHT_SCOUTS) === 0);
    return { ...first, scouts: [...first.scouts, ...sought.flatMap((scout) => follower.search(scout, base) ?? [])] };
  }

  const searched = judge(scouts.map((scout) => follower.search(scout, base)));
  const closest = [...searched.scouts].sort((a, b) => b.correlation - a.correlation).slice(0, SINGLE_SCOUTS);
  const starts = [first, searched, ...(expected && expected !== base ? [tryOut(base, SCOUT_LEVEL)] : [])];
  const rivals = [
    ...starts.map(({ motion }) => tryOut(motion, CONFIRMING_LEVEL)),
    ...closest.map((track) => tryOut(base, 1, remainderOf(track, base))),
  ].filter(({ agreeing }) => agreeing >= MIN_AGREEING);
  if (rivals.length === 0) return undefined;

  // A repeated pattern matches at many shifts, and the least keeps the most scouts in view. So only those that two
  // rivals both keep in view vote, each for the closer match.
  const best = rivals.reduce((a, b) => {
    const [seenByA, seenByB] = [inView(a), inView(b)];
    const votes = scouts.map((_, i) => (seenByA[i] && seenByB[i] ? vote(a.correlations[i], b.correlations[i]) : 0));
    return votes.reduce((sum, one) => sum + one, TIE_BREAK * (a.agreeing - b.agreeing)) >= 0 ? a : b;
  });
  return { ...best, scouts: [...searched.scouts, ...best.scouts] };
}

/** 1 if the first correlation is clearly the higher, −1 if the second is, and otherwise 0. */
function vote(first: number, second: number): number {
  const isClearlyAbove = (a: number, b: number): boolean => 1 - a < CLEARLY_CLOSER * (1 - b) - 1e-4;
  return Number(isClearlyAbove(first, second)) - Number(isClearlyAbove(second, first));
}

/** The strongest corner of each block of cells, in the part of the picture that `base` keeps in view. */
function pickScouts({ columns, cells }: CornerGrid, base: PointMap, follower: Follower): Corner[] {
  const candidates = cells.map((corner) => (corner && contains(follower.to, base(corner)) ? corner : undefined));
  const side = Math.max(1, Math.sqrt(candidates.filter(Boolean).length / SCOUT_COUNT));
  const strongest = new Map<number, Corner>();
  candidates.forEach((corner, cell) => {
    const block = Math.floor(Math.floor(cell / columns) / side) * columns + Math.floor((cell % columns) / side);
    if (corner && corner.strength > (strongest.get(block)?.strength ?? 0)) strongest.set(block, corner);
  });
  return [...strongest.values()];
}
