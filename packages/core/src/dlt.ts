import { invert, multiply, NormalEquations, type Matrix3 } from '@rollstitch/math';
import { Matches } from './matches.ts';

/** Matches after Hartley's normalisation: in each picture, centred on zero and √2 from it in the root mean square. */
export interface NormalisedMatches {
  readonly matches: Matches;
  /** The similarities from the pixels of each picture to its normalised coordinates. */
  readonly from: Matrix3;
  readonly to: Matrix3;
}

/** The length of the lower triangle of a 9×9 matrix, stored row after row. */
export const DLT_ENTRIES = 45;

const MAX_INVERSE_ITERATIONS = 30;
/** Added to the diagonal, as a share of the trace, so that an exact fit can still be factorised. */
const SHIFT = 1e-13;

/** Normalises matches, so that the direct linear transform (DLT) is well conditioned. */
export function normaliseMatches({ coordinates, length }: Matches): NormalisedMatches {
  const normalised = new Float64Array(coordinates.length);
  const [from, to] = [0, 2].map((first) => {
    let [x, y, spread] = [0, 0, 0];
    for (let i = first; i < coordinates.length; i += 4) {
      x += coordinates[i] / length;
      y += coordinates[i + 1] / length;
    }
    for (let i = first; i < coordinates.length; i += 4) {
      spread += (coordinates[i] - x) ** 2 + (coordinates[i + 1] - y) ** 2;
    }
    const scale = spread > 0 ? Math.sqrt((2 * length) / spread) : 1;
    for (let i = first; i < coordinates.length; i += 4) {
      normalised[i] = scale * (coordinates[i] - x);
      normalised[i + 1] = scale * (coordinates[i + 1] - y);
    }
    return [scale, 0, -scale * x, 0, scale, -scale * y, 0, 0, 1];
  });
  return { matches: new Matches(normalised), from, to };
}

/** A homography between normalised coordinates as one between pixels. */
export function denormalise(homography: ArrayLike<number>, { from, to }: NormalisedMatches): Matrix3 {
  return multiply(invert(to), Array.from(homography), from);
}

/** Adds aᵀa to the lower triangle `sum`, where a is the 2×9 matrix of the DLT's equations a·h = 0 for one match. */
export function addDltBlock(sum: Float64Array, { coordinates }: Matches, index: number): void {
  const u = coordinates[4 * index + 2];
  const v = coordinates[4 * index + 3];
  const point = [coordinates[4 * index], coordinates[4 * index + 1], 1];
  for (let i = 0; i < 3; i++) {
    const top = (i * (i + 1)) / 2;
    const middle = ((i + 3) * (i + 4)) / 2;
    const bottom = ((i + 6) * (i + 7)) / 2;
    for (let j = 0; j < 3; j++) {
      const product = point[i] * point[j];
      sum[bottom + j] -= u * product;
      sum[bottom + 3 + j] -= v * product;
      if (j > i) continue;
      sum[top + j] += product;
      sum[middle + 3 + j] += product;
      sum[bottom + 6 + j] += (u * u + v * v) * product;
    }
  }
}

const shifted = new NormalEquations(9);

/**
 * The unit vector h that minimises hᵀ·M·h, given the lower triangle of the 9×9 matrix M. Inverse iteration finds it in
 * a few steps, and on the side of `start`; a full decomposition for each sample or vertex would take 20 times as long.
 */
export function nullVector(triangle: Float64Array, start: ArrayLike<number>): Float64Array | undefined {
  let trace = 0;
  for (let i = 0; i < 9; i++) trace += triangle[shifted.rowOffset[i] + i];
  shifted.rightSide.set(start);
  for (let step = 0; step < MAX_INVERSE_ITERATIONS; step++) {
    shifted.matrix.set(triangle);
    for (let i = 0; i < 9; i++) shifted.add(i, i, SHIFT * trace);
    const next = shifted.solve();
    if (!next) return undefined;
    let [squaredLength, change] = [0, 0];
    for (let i = 0; i < 9; i++) squaredLength += next[i] * next[i];
    const scale = 1 / Math.sqrt(squaredLength);
    for (let i = 0; i < 9; i++) {
      change += Math.abs(scale * next[i] - shifted.rightSide[i]);
      shifted.rightSide[i] = scale * next[i];
    }
    if (change < 1e-6) break;
  }
  return shifted.rightSide.slice();
}

/** Starts {@link nullVector} on the side of the homographies that give the normalised origin a positive depth. */
export const POSITIVE_DEPTH: Matrix3 = [0, 0, 0, 0, 0, 0, 0, 0, 1];

/** The homography of matches that are all right, by the normalised DLT. Undefined if it is not invertible. */
export function fitHomography(matches: Matches): Matrix3 | undefined {
  if (matches.length < 4) return undefined;
  const normalised = normaliseMatches(matches);
  const sum = new Float64Array(DLT_ENTRIES);
  for (let i = 0; i < matches.length; i++) addDltBlock(sum, normalised.matches, i);
  const solution = nullVector(sum, POSITIVE_DEPTH);
  const homography = solution && denormalise(solution, normalised);
  return homography && invert(homography).every(Number.isFinite) ? homography : undefined;
}
