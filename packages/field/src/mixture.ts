import { clamp, createGrid, homographyWarp, longerSide, mean, NOWHERE, scanClock, scanTime } from '@rollstitch/core';
import type {
  DifferentialMotion,
  Field,
  HomographyMotion,
  Point,
  PointMap,
  ReadoutDirection,
  ReadoutOptions,
  RectifyingMotion,
  Size,
} from '@rollstitch/core';
import {
  addFlowEquations,
  betaOf,
  checkRange,
  checkWhole,
  differentialMotion,
  flowOf,
  invertMap,
  resolveReadout,
  toFlowSamples,
} from '@rollstitch/core/internal';
import { Dlt, flowAt, huberLoss, minimise, NormalEquations } from '@rollstitch/math';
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

/** Matches that ask something linear of a homography with eight free entries. */
interface MixtureProblem {
  /** The first frame. */
  readonly size: Size;
  readonly direction: ReadoutDirection;
  /** The matches' points in it. */
  readonly points: readonly Point[];
  readonly addEquations: (system: NormalEquations, index: number) => void;
  /** By how much a homography misses a match, in pixels. */
  readonly errorPx: (h: Float64Array, index: number) => number;
}

/** The mixed homography on the scanline of a point. */
type Mixture = (point: Point) => Float64Array;

const REWEIGHTING_ROUNDS = 10;
/** Errors above this share of the longer side count by their distance, not by its square. Larger trusts outliers more. */
const NOISE_SHARE = 1e-4;
/** Cells of the local flow along the longer side. */
const FLOW_CELLS = 96;

/**
 * The homography mixture of Grundmann et al. (2012): a homography for each block of scanlines, mixed by Gaussian
 * weights, and fitted by iteratively reweighted least squares.
 *
 * @example
 * pairs.pipe(estimateMotion(gsDisc()), fitField(mixture()));
 */
export function mixture(options: MixtureOptions = {}): Field<HomographyMotion> {
  const fit = mixtureFit(options);
  const { direction } = resolveReadout({ readoutDirection: options.readoutDirection }, 1);
  return supportedField(options, ({ from, matches }, global: HomographyMotion) => {
    const dlt = new Dlt(matches);
    const [first, second] = [homographyWarp(dlt.from), homographyWarp(dlt.to)];
    const c = dlt.coordinates;
    const mixed = fit({
      size: from,
      direction,
      points: Array.from(matches, ({ x1, y1 }) => ({ x: x1, y: y1 })),
      addEquations: (system, i) => {
        const [x, y, u, v] = c.subarray(4 * i, 4 * i + 4);
        system.addEquation([0, 1, 2, 6, 7], [x, y, 1, -u * x, -u * y], u);
        system.addEquation([3, 4, 5, 6, 7], [x, y, 1, -v * x, -v * y], v);
      },
      errorPx: (h, i) => {
        const { x, y } = project(h, { x: c[4 * i], y: c[4 * i + 1] });
        return Math.hypot(x - c[4 * i + 2], y - c[4 * i + 3]) / dlt.to[0];
      },
    });
    if (!mixed) return undefined;
    const forward: PointMap = (point) => second.inverse(project(mixed(point), first.forward(point)));
    return { warp: { forward, inverse: invertMap(forward, global.warp.inverse) } };
  });
}

/**
 * The paper's model inside that mixture, which it leaves as future work. Each block has a differential homography, and
 * a match moves by β times the flow of their mix (Eq. 11), so the mixture can rectify.
 *
 * @example
 * pairs.pipe(estimateMotion(rsConstAcc()), fitField(rsMixture()));
 */
export function rsMixture(
  options: Omit<MixtureOptions, 'readoutDirection'> = {},
): Field<DifferentialMotion, RectifyingMotion> {
  const fit = mixtureFit(options);
  return supportedField(options, ({ matches }, { model }: DifferentialMotion) => {
    const { size, readout, homography, acceleration } = model;
    const samples = toFlowSamples(matches, size, readout);
    const mixed = fit({
      size,
      direction: readout.direction,
      points: Array.from(matches, ({ x1, y1 }) => ({ x: x1, y: y1 })),
      addEquations: (system, i) => addFlowEquations(system, samples, i, acceleration),
      errorPx: (h, i) => {
        const [beta, flow] = [betaOf(samples, i, acceleration), flowAt(h, samples.x[i], samples.y[i])];
        return (Math.hypot(beta * flow.x - samples.u[i], beta * flow.y - samples.v[i]) * longerSide(size)) / 2;
      },
    });
    if (!mixed) return undefined;
    const localFlow = createGrid(size, longerSide(size) / FLOW_CELLS, (vertex) => {
      const difference = mixed(vertex).map((entry, i) => entry - homography[i]);
      return flowOf(difference, size)(vertex);
    });
    return differentialMotion({ ...model, localFlow });
  });
}

function mixtureFit(options: MixtureOptions): (problem: MixtureProblem) => Mixture | undefined {
  const { blocks = 10, sigma = 0.1, stiffness = 0.1 } = options;
  checkWhole('blocks', blocks, 1, 64);
  checkRange('sigma', sigma, 0.02, 100);
  checkRange('stiffness', stiffness, 1e-9, 1e9);
  return ({ size, direction, points, addEquations, errorPx }) => {
    const clock = scanClock({ ratio: 1, direction }, size);
    const sharesAt = (point: Point): number[] => blockShares(scanTime(clock, point), blocks, sigma);
    const shares = points.map(sharesAt);
    const loss = huberLoss(NOISE_SHARE * longerSide(size));
    const single = new NormalEquations(8);
    // The problem is linear, so each round solves for the blocks' homographies themselves.
    const homographies = minimise<Float64Array | undefined>(
      {
        system: new NormalEquations(8 * blocks),
        linearise: (known, system) => {
          const weights = shares.map((own, i) => (known ? loss.weight((errorPx(mix(known, own), i) || 0) ** 2) : 1));
          weights.forEach((weight, i) => {
            single.clear();
            addEquations(single, i);
            addMixed(system, single, shares[i], weight);
          });
          const tie = stiffness * mean(weights);
          for (let i = 8; i < system.size; i++) system.addEquation([i - 8, i], [1, -1], 0, tie);
        },
        move: (_, solution) => solution,
      },
      undefined,
      REWEIGHTING_ROUNDS,
    );
    return homographies && ((point) => mix(homographies, sharesAt(point)));
  };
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

function mix(homographies: Float64Array, shares: readonly number[]): Float64Array {
  const h = new Float64Array(8);
  for (let i = 0; i < homographies.length; i++) h[i & 7] += shares[i >> 3] * homographies[i];
  return h;
}

function project(h: Float64Array, { x, y }: Point): Point {
  const depth = h[6] * x + h[7] * y + 1;
  return depth > 0 ? { x: (h[0] * x + h[1] * y + h[2]) / depth, y: (h[3] * x + h[4] * y + h[5]) / depth } : NOWHERE;
}

/** Adds the equations of one homography as equations of the mixture that makes it. */
function addMixed(equations: NormalEquations, block: NormalEquations, shares: readonly number[], weight: number): void {
  const { matrix, rowOffset, rightSide } = equations;
  for (let p = 0; p < shares.length; p++) {
    for (let row = 0; row < 8; row++) {
      rightSide[8 * p + row] += weight * shares[p] * block.rightSide[row];
      for (let column = 0; column < 8; column++) {
        const entry = weight * shares[p] * block.matrix[block.rowOffset[Math.max(row, column)] + Math.min(row, column)];
        if (entry === 0) continue;
        const at = rowOffset[8 * p + row] + column;
        for (let q = column <= row ? p : p - 1; q >= 0; q--) matrix[at + 8 * q] += entry * shares[q];
      }
    }
  }
}
