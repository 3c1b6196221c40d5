import { clamp, median, type Readout } from '@rollstitch/core';
import { cauchyLoss, type NormalEquations } from '@rollstitch/math';
import { POSE_SIZE, writeFlowMatrix, type Optics } from '../flow.ts';
import { NOISE } from '../steps/tracks.ts';
import { sweepOf, type Link } from './link.ts';
import type { TrackErrors } from './track-errors.ts';
import { blocksBetween, type Block, type UnknownCurve } from './unknowns.ts';

/*
 * A track gives two equations, which are linear in the path: flow = b(midpoint) · (pose(t₂) − pose(t₁)), where t₁ and
 * t₂ are the times of its two scanlines. Errors are measured at those times. In the Jacobian a band of scanlines shares
 * its times, so its tracks are summed into one small block before that is spread over the splines: a tenth of the work.
 */

/** The unknowns of a lens that is being fitted: its curvature, d₁ and d₂. */
export const LENS_SIZE = 3;
const WIDTH = POSE_SIZE + LENS_SIZE;
/** A band's sums: Jᵀ·W·J row after row, then −Jᵀ·W·r. */
const SUMS = WIDTH * (WIDTH + 1);

/** A link's tracks, sorted into bands of scanlines. */
export interface Bands {
  readonly ofTrack: Uint8Array;
  /** How each band depends on the unknowns. */
  readonly blocks: readonly (readonly Block[])[];
}

const b = new Float64Array(2 * POSE_SIZE);

/** Sorts a link's tracks into `count` bands. `shared` are the blocks that every band has. */
export function sortIntoBands(
  link: Link,
  curves: readonly UnknownCurve[],
  readout: Readout,
  count: number,
  shared: readonly Block[],
): Bands {
  const { tracks, startTime, endTime } = link;
  const { x: sweepX, y: sweepY } = sweepOf(readout, link);
  const ofTrack = new Uint8Array(tracks.length / 4);
  const totals = new Float64Array(3 * count);
  for (let at = 0; at < tracks.length; at += 4) {
    const middle = sweepX * tracks[at] + sweepY * tracks[at + 1];
    const band = (ofTrack[at >> 2] = clamp(Math.floor((middle + 0.5) * count), 0, count - 1));
    totals[3 * band]++;
    totals[3 * band + 1] += middle;
    totals[3 * band + 2] += (sweepX * tracks[at + 2] + sweepY * tracks[at + 3]) / 2;
  }
  const blocks = Array.from({ length: count }, (_, band) => {
    if (totals[3 * band] === 0) return [];
    const middle = (readout.ratio * totals[3 * band + 1]) / totals[3 * band];
    const half = (readout.ratio * totals[3 * band + 2]) / totals[3 * band];
    return [...blocksBetween(curves, startTime + middle - half, endTime + middle + half), ...shared];
  });
  return { ofTrack, blocks };
}

/** Bands of scanlines for each period of readout: two or three to a knot. Fewer are quicker, and converge more slowly. */
export const BANDS = { calm: 7, vibrating: 40 };
const sums = new Float64Array(SUMS * 2 * BANDS.vibrating);
const NUDGE = 1e-5;
const nudgedMatrix = new Float64Array(2 * POSE_SIZE);
const [alongX, alongY] = [new Float64Array(WIDTH), new Float64Array(WIDTH)];

/** The optics after a step of the {@link LENS_SIZE} unknowns. */
export function moveOptics({ curvature, distortion, centre }: Optics, step: ArrayLike<number>): Optics {
  const [d1 = 0, d2 = 0] = distortion;
  return { curvature: curvature + step[0], distortion: [d1 + step[1], d2 + step[2]], centre };
}

/**
 * Adds a link's Gauss-Newton equations, under a Cauchy loss. Its scale follows the link's usual error down to the
 * noise, so that a rough start discards only what moves apart, and a link that fits badly as a whole yields to the prior.
 */
export function addTracks(
  system: NormalEquations,
  { tracks, zoom }: Link,
  { ofTrack, blocks }: Bands,
  { errors, squares }: TrackErrors,
  optics: Optics,
  fitsLens: boolean,
): void {
  const scale = Math.sqrt(Math.max(NOISE ** 2, median(squares.subarray(0, 32))));
  const [{ weight: weightOf }, trust] = [cauchyLoss(scale), (NOISE / scale) ** 2];
  const nudged = fitsLens ? [0, 1, 2].map((k) => moveOptics(optics, [0, 0, 0].with(k, NUDGE))) : [];
  const width = POSE_SIZE + nudged.length;
  sums.fill(0, 0, SUMS * blocks.length);

  for (let at = 0; at < errors.length; at += 4) {
    writeFlowMatrix(optics, zoom, tracks[at], tracks[at + 1], b);
    for (let k = 0; k < POSE_SIZE; k++) {
      alongX[k] = b[k];
      alongY[k] = b[POSE_SIZE + k];
    }
    for (let k = 0; k < nudged.length; k++) {
      writeFlowMatrix(nudged[k], zoom, tracks[at], tracks[at + 1], nudgedMatrix);
      alongX[POSE_SIZE + k] =
        ((nudgedMatrix[0] - b[0]) * errors[at + 2] + (nudgedMatrix[1] - b[1]) * errors[at + 3]) / NUDGE;
      alongY[POSE_SIZE + k] =
        ((nudgedMatrix[8] - b[8]) * errors[at + 2] + (nudgedMatrix[9] - b[9]) * errors[at + 3]) / NUDGE;
    }
    const weight = trust * weightOf(squares[at >> 2]);
    const band = SUMS * ofTrack[at >> 2];
    for (let row = 0; row < width; row++) {
      const x = weight * alongX[row];
      const y = weight * alongY[row];
      for (let k = 0, i = band + WIDTH * row; k <= row; k++, i++) sums[i] += x * alongX[k] + y * alongY[k];
      sums[band + WIDTH * WIDTH + row] -= x * errors[at] + y * errors[at + 1];
    }
  }
  blocks.forEach((ofBand, band) => spread(system, ofBand, SUMS * band));
}

/** Adds the sums of one band, from `at` on, to every pair of the unknowns that it depends on. */
function spread({ matrix, rowOffset, rightSide }: NormalEquations, blocks: readonly Block[], at: number): void {
  for (let row = 0; row < WIDTH; row++) {
    for (let k = 0; k < row; k++) sums[at + WIDTH * k + row] = sums[at + WIDTH * row + k];
  }
  for (const rows of blocks) {
    for (let r = 0; r < rows.size; r++)
      rightSide[rows.column + r] += rows.share * sums[at + WIDTH * WIDTH + rows.first + r];
    for (const columns of blocks) {
      if (columns.column > rows.column) continue;
      const share = rows.share * columns.share;
      for (let r = 0; r < rows.size; r++) {
        const target = rowOffset[rows.column + r] + columns.column;
        const source = at + WIDTH * (rows.first + r) + columns.first;
        const length = columns === rows ? r + 1 : columns.size;
        for (let k = 0; k < length; k++) matrix[target + k] += share * sums[source + k];
      }
    }
  }
}
