import { Matches, type Match, type PointMap, type Rect, type Size } from '@rollstitch/core';
import { checkRange, checkWhole, contains } from '@rollstitch/core/internal';
import { gaussian, type Random } from '@rollstitch/math';

/** How many matches to draw, and how to spoil them. */
export interface MatchOptions {
  /** Fewer come back where the two pictures hardly overlap. */
  readonly count?: number;
  /** The standard deviation of the Gaussian noise on each coordinate, in both frames. Default 0. */
  readonly noisePx?: number;
  /** The share of matches whose second point is anywhere in the picture. Default 0. */
  readonly outlierShare?: number;
}

const TRIES_PER_MATCH = 20;

/** Exact matches from random points of `region` that `transfer` keeps within a picture of the given size. */
export function sampleMatches(transfer: PointMap, size: Size, count: number, random: Random, region?: Rect): Matches {
  checkWhole('count', count, 0, 1e6);
  const { x, y, width, height } = region ?? { x: 0, y: 0, ...size };
  const matches: Match[] = [];
  for (let tries = 0; matches.length < count && tries < TRIES_PER_MATCH * count; tries++) {
    const from = { x: x + random() * (width - 1), y: y + random() * (height - 1) };
    const to = transfer(from);
    if (contains(size, to)) matches.push({ x1: from.x, y1: from.y, x2: to.x, y2: to.y });
  }
  return Matches.from(matches);
}

/** The matches in the same order, with noise and with outliers spread evenly among them. */
export function spoilMatches(exact: Matches, size: Size, options: MatchOptions, random: Random): Matches {
  const { noisePx = 0, outlierShare = 0 } = options;
  checkRange('noisePx', noisePx, 0);
  checkRange('outlierShare', outlierShare, 0, 1);
  const coordinates = exact.coordinates.map((value) => value + noisePx * gaussian(random));
  for (let i = 0; i < exact.length; i++) {
    if (Math.floor((i + 1) * outlierShare) === Math.floor(i * outlierShare)) continue;
    coordinates.set([random() * (size.width - 1), random() * (size.height - 1)], 4 * i + 2);
  }
  return new Matches(coordinates);
}
