import { median } from '@rollstitch/core';
import { cauchyLoss, type NormalEquations } from '@rollstitch/math';
import { MATRIX_SIZE, POSE_SIZE, writeFlowMatrix, type Optics } from '../flow.ts';
import type { CameraKernel } from '../kernel.ts';
import { NOISE } from '../steps/tracks.ts';
import type { Bands } from './bands.ts';
import type { LoadedLink } from './track-errors.ts';

/*
 * A track gives two equations, which are linear in the path: flow = b(midpoint) · (pose(t₂) − pose(t₁)), where t₁ and
 * t₂ are the times of its two scanlines. Errors are measured at those times. In the Jacobian a band of scanlines shares
 * its times, so its tracks are summed into one small block before that is spread over the splines: a tenth of the work.
 */

/** The unknowns of a lens that is being fitted: its curvature, d₁ and d₂. */
export const LENS_SIZE = 3;
/** `SUMS_BYTES` in `assembly/equations.ts`. */
const SUMS_BYTES = 8 * (1 + POSE_SIZE + LENS_SIZE) ** 2;
const NUDGE = 1e-5;

const [b, nudgedB] = [new Float64Array(MATRIX_SIZE), new Float64Array(MATRIX_SIZE)];

/** The optics after a step of the {@link LENS_SIZE} unknowns. */
export function moveOptics({ curvature, distortion, centre }: Optics, step: ArrayLike<number>): Optics {
  const [d1 = 0, d2 = 0] = distortion;
  return { curvature: curvature + step[0], distortion: [d1 + step[1], d2 + step[2]], centre };
}

/**
 * Adds the Gauss-Newton equations of links, at their errors as last measured.
 * @param fitted The optics that they were measured through, if those are unknowns too.
 */
export function addTracks(
  kernel: CameraKernel,
  system: NormalEquations,
  links: readonly LoadedLink[],
  bands: readonly Bands[],
  fitted?: Optics,
): void {
  const lenses = fitted && [fitted, ...[0, 1, 2].map((k) => moveOptics(fitted, [0, 0, 0].with(k, NUDGE)))];
  kernel.scoped(() => {
    const [matrix, rowOffset, rightSide] = [system.matrix, system.rowOffset, system.rightSide].map((part) =>
      kernel.put(part),
    );
    const record = kernel.put(Int32Array.of(matrix, rowOffset, rightSide));
    links.forEach((link, i) =>
      kernel.scoped(() => {
        const { length: count } = link.squares;
        const weights = kernel.allocate(8 * count);
        const slopes = lenses ? kernel.allocate(16 * LENS_SIZE * count) : 0;
        const sums = kernel.allocate(SUMS_BYTES * bands[i].blocks.length);
        writeWeights(link.squares, kernel.doubles(weights, count));
        if (lenses) writeLensSlopes(link, lenses, kernel.doubles(slopes, 2 * LENS_SIZE * count));
        kernel.call.addTracks(record, link.address, count, bands[i].address, weights, slopes, sums);
      }),
    );
    system.matrix.set(kernel.doubles(matrix, system.matrix.length));
    system.rightSide.set(kernel.doubles(rightSide, system.size));
  });
}

/**
 * A Cauchy loss whose scale follows the link's usual error down to the noise, so that a rough start discards only what
 * moves apart, and a link that fits badly as a whole yields to the prior.
 */
function writeWeights(squares: Float32Array, weights: Float64Array): void {
  const scale = Math.sqrt(Math.max(NOISE ** 2, median(squares.subarray(0, 32))));
  const { weight } = cauchyLoss(scale);
  for (let i = 0; i < squares.length; i++) weights[i] = (NOISE / scale) ** 2 * weight(squares[i]);
}

/** The lens acts only on the flow of the turn's two shifts. `nudged` has each of its unknowns moved a little. */
function writeLensSlopes({ link, errors }: LoadedLink, [optics, ...nudged]: Optics[], slopes: Float64Array): void {
  const { tracks, zoom } = link;
  for (let at = 0, first = 0; at < errors.length; at += 4, first += 2 * LENS_SIZE) {
    writeFlowMatrix(optics, zoom, tracks[at], tracks[at + 1], b);
    for (let k = 0; k < LENS_SIZE; k++) {
      writeFlowMatrix(nudged[k], zoom, tracks[at], tracks[at + 1], nudgedB);
      for (let i = 0, slope = first + k; i < MATRIX_SIZE; i += POSE_SIZE, slope += LENS_SIZE) {
        slopes[slope] = ((nudgedB[i] - b[i]) * errors[at + 2] + (nudgedB[i + 1] - b[i + 1]) * errors[at + 3]) / NUDGE;
      }
    }
  }
}
