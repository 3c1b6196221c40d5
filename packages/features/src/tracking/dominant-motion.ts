import { contains, type PointMap } from '@rollstitch/core';
import type { Corner, CornerGrid } from './corners.ts';
import type { Follower, Track } from './follower.ts';
import { fitSmoothMotion, remainderOf, squaredLength } from './smooth-motion.ts';

const SCOUT_COUNT = 48;
/** A scout agrees with a motion within this distance, which leaves room for shake and some parallax. */
const AGREEMENT_PX = 4;
/** The expected motion is taken without a search if this share of the scouts in view agree on a version of it. */
const CONVINCING_SHARE = 0.5;
const MIN_AGREEING = 3;
/** The levels from which scouts start: to find a motion, and to confirm one. */
const SCOUT_LEVEL = 3;
const CONFIRMING_LEVEL = 2;

/** How most of a picture moves. */
export interface DominantMotion {
  readonly motion: PointMap;
  /** The tracks that led to it, those that move otherwise included. */
  readonly scouts: readonly Track[];
}

interface Hypothesis extends DominantMotion {
  /** The scouts that agree with it, each counted by how well its windows match. */
  readonly support: number;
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
  const follow = (motion: PointMap, level: number): Track[] =>
    scouts.flatMap((scout) => follower.follow(scout, motion, level) ?? []);
  const judge = (tracks: readonly Track[]): Hypothesis => {
    const motion = fitSmoothMotion(tracks, base, follower.from);
    const agreeing = tracks.filter((track) => squaredLength(remainderOf(track, motion)) < AGREEMENT_PX ** 2);
    const support = agreeing.reduce((sum, { correlation }) => sum + correlation ** 8, 0);
    return { motion, scouts: tracks, support, agreeing: agreeing.length };
  };

  const first = judge(follow(expected ?? base, SCOUT_LEVEL));
  const inView = scouts.filter((scout) => contains(follower.to, first.motion(scout))).length;
  if (expected && first.agreeing >= Math.max(MIN_AGREEING, CONVINCING_SHARE * inView)) return first;

  const searched = judge(scouts.flatMap((scout) => follower.search(scout, base) ?? []));
  const others = expected ? [searched, judge(follow(base, SCOUT_LEVEL))] : [searched];
  const best = [first, ...others]
    .map(({ motion }) => judge(follow(motion, CONFIRMING_LEVEL)))
    .reduce((a, b) => (b.support > a.support ? b : a));
  return best.agreeing >= MIN_AGREEING
    ? { motion: best.motion, scouts: [...searched.scouts, ...best.scouts] }
    : undefined;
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
