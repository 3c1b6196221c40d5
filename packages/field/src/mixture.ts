import { clamp, distance, homographyWarp, longerSide, mean, NOWHERE, scanClock, scanTime } from '@rollstitch/core';
import type { Field, HomographyMotion, Matches, Point, PointMap, ReadoutOptions } from '@rollstitch/core';
import { checkRange, checkWhole, invertMap, normaliseMatches, resolveReadout } from '@rollstitch/core/internal';
import { NormalEquations } from '@rollstitch/math';
import { supportedField, type SupportOptions } from './support.ts';

/** Options of {@link mixture}. */
export interface MixtureOptions extends SupportOptions, Pick<ReadoutOptions, 'readoutDirection'> {
  /** Blocks of scanlines, each with a homography. Default 10. */
  readonly blocks?: number;
  /** The standard deviation of a block's Gaussian weight, as a share of all scanlines. Default 0.1. */
  readonly sigma?: number;
  /** How strongly neighbouring blocks are held alike, against the mean weight of one match. Default 0.1. */
  readonly stiffness?: number;
}

/** The eight free entries of each block's homography between normalised coordinates, block after block. */
type Mixture = Float64Array;

const REWEIGHTING_ROUNDS = 10;
/** Errors below this share of the longer side all weigh alike. */
const NOISE_SHARE = 1e-4;

/**
 * The homography mixture of Grundmann et al. (2012): a homography for each block of scanlines, mixed by Gaussian
 * weights, and fitted by iteratively reweighted least squares.
 *
 * @example
 * pairs.pipe(estimateMotion(gsDisc()), fitField(mixture()));
 */
export function mixture(options: MixtureOptions = {}): Field<HomographyMotion> {
  const { blocks = 10, sigma = 0.1, stiffness = 0.1, readoutDirection } = options;
  checkWhole('blocks', blocks, 1, 64);
  checkRange('sigma', sigma, 0.02, 100);
  checkRange('stiffness', stiffness, 1e-9, 1e9);
  const wholeSweep = resolveReadout({ readoutDirection }, 1);
  return supportedField(options, ({ from, to, matches }, global: HomographyMotion) => {
    const clock = scanClock(wholeSweep, from);
    const sharesAt = (point: Point): number[] => blockShares(scanTime(clock, point), blocks, sigma);
    const normalised = normaliseMatches(matches);
    const shares = [...matches].map(({ x1, y1 }) => sharesAt({ x: x1, y: y1 }));
    const solution = fitMixture(normalised.matches, shares, stiffness, NOISE_SHARE * longerSide(to) * normalised.to[0]);
    if (!solution) return undefined;
    const [first, second] = [homographyWarp(normalised.from), homographyWarp(normalised.to)];
    const forward: PointMap = (point) => second.inverse(project(solution, sharesAt(point), first.forward(point)));
    return { warp: { forward, inverse: invertMap(forward, global.warp.inverse) } };
  });
}

/** How much each block counts on a scanline, given as a share of the sweep. The shares sum to 1. */
function blockShares(scanline: number, blocks: number, sigma: number): number[] {
  const shares: number[] = [];
  let sum = 0;
  for (let block = 0; block < blocks; block++) {
    shares.push(Math.exp(-(((clamp(scanline, -0.2, 1.2) - (block + 0.5) / blocks) / sigma) ** 2) / 2));
    sum += shares[block];
  }
  return shares.map((share) => share / sum);
}

function project(h: Mixture, shares: readonly number[], { x, y }: Point): Point {
  let [u, v, depth] = [0, 0, 1];
  for (let block = 0, at = 0; block < shares.length; block++, at += 8) {
    u += shares[block] * (h[at] * x + h[at + 1] * y + h[at + 2]);
    v += shares[block] * (h[at + 3] * x + h[at + 4] * y + h[at + 5]);
    depth += shares[block] * (h[at + 6] * x + h[at + 7] * y);
  }
  return depth > 0 ? { x: u / depth, y: v / depth } : NOWHERE;
}

/** Weighting each match by the inverse of its error minimises the sum of distances, not of their squares. */
function fitMixture(
  matches: Matches,
  shares: readonly number[][],
  stiffness: number,
  noise: number,
): Mixture | undefined {
  const equations = new NormalEquations(8 * shares[0].length);
  const weights = new Float64Array(matches.length).fill(1);
  const block = new NormalEquations(8);
  let solution: Mixture | undefined;
  for (let round = 0; round < REWEIGHTING_ROUNDS; round++) {
    equations.clear();
    for (let i = 0; i < matches.length; i++) {
      const { x1: x, y1: y, x2: u, y2: v } = matches.at(i);
      if (solution) weights[i] = 1 / (noise + (distance(project(solution, shares[i], { x, y }), { x: u, y: v }) || 0));
      block.clear();
      block.addEquation([0, 1, 2, 6, 7], [x, y, 1, -u * x, -u * y], u, weights[i]);
      block.addEquation([3, 4, 5, 6, 7], [x, y, 1, -v * x, -v * y], v, weights[i]);
      addMixed(equations, block, shares[i]);
    }
    const tie = stiffness * mean(weights);
    for (let unknown = 8; unknown < equations.size; unknown++)
      equations.addEquation([unknown - 8, unknown], [1, -1], 0, tie);
    solution = equations.solve();
    if (!solution) return undefined;
  }
  return solution;
}

/** Adds the equations of one homography as equations of the mixture that makes it. */
function addMixed(equations: NormalEquations, block: NormalEquations, shares: readonly number[]): void {
  const { matrix, rowOffset, rightSide } = equations;
  for (let p = 0; p < shares.length; p++) {
    for (let row = 0; row < 8; row++) {
      rightSide[8 * p + row] += shares[p] * block.rightSide[row];
      for (let column = 0; column < 8; column++) {
        const entry = shares[p] * block.matrix[block.rowOffset[Math.max(row, column)] + Math.min(row, column)];
        if (entry === 0) continue;
        const at = rowOffset[8 * p + row] + column;
        for (let q = column <= row ? p : p - 1; q >= 0; q--) matrix[at + 8 * q] += entry * shares[q];
      }
    }
  }
}
