import { invert, multiply, type Matrix3 } from './matrix3.ts';
import { NormalEquations } from './normal-equations.ts';

/** Points seen twice: x₁, y₁, x₂, y₂ of each in turn. */
interface Correspondences {
  readonly coordinates: ArrayLike<number>;
}

/** Starts the search on the side of the homographies that give the normalised origin a positive depth. */
const POSITIVE_DEPTH = [0, 0, 0, 0, 0, 0, 0, 0, 1];

const row = new Float64Array(9);
const workSpace = new NormalEquations(9);

/**
 * The direct linear transform: each correspondence gives two equations aᵢ·h = 0 in the nine entries of a homography.
 * They are written after Hartley's normalisation (1997), which centres each set of points and puts it √2 from zero.
 */
export class Dlt {
  /** The normalised correspondences. */
  readonly coordinates: Float64Array;
  /** The similarities that normalise the first points and the second. */
  readonly from: Matrix3;
  readonly to: Matrix3;

  constructor({ coordinates }: Correspondences) {
    this.coordinates = new Float64Array(coordinates);
    this.from = normalise(this.coordinates, 0);
    this.to = normalise(this.coordinates, 2);
  }

  /** Adds the two equations of one correspondence to a system of nine unknowns. */
  addEquations(system: NormalEquations, index: number): void {
    const { coordinates } = this;
    for (let axis = 0; axis < 2; axis++) {
      for (let i = 0; i < 3; i++) {
        const first = i < 2 ? coordinates[4 * index + i] : 1;
        row[3 * axis + i] = first;
        row[3 - 3 * axis + i] = 0;
        row[6 + i] = -coordinates[4 * index + 2 + axis] * first;
      }
      system.addRow(row, 0);
    }
  }

  /** The h of length 1 that minimises ‖A·h‖ over some correspondences, between normalised coordinates. */
  solve(indices: Iterable<number>): Float64Array | undefined {
    workSpace.clear();
    for (const index of indices) this.addEquations(workSpace, index);
    return workSpace.nullVector(POSITIVE_DEPTH);
  }

  /** A homography between normalised coordinates as one between the given ones. */
  denormalise(h: ArrayLike<number>): Matrix3 {
    return multiply(invert(this.to), Array.from(h), this.from);
  }
}

/** The homography of correspondences that are all right, by the normalised DLT. Undefined if it is not invertible. */
export function fitHomography(correspondences: Correspondences): Matrix3 | undefined {
  const count = correspondences.coordinates.length / 4;
  if (count < 4) return undefined;
  const dlt = new Dlt(correspondences);
  const h = dlt.solve(Array(count).keys());
  const homography = h && dlt.denormalise(h);
  return homography && invert(homography).every(Number.isFinite) ? homography : undefined;
}

/** Normalises in place the points that start at `first`, and returns the similarity that did it. */
function normalise(coordinates: Float64Array, first: number): Matrix3 {
  const count = coordinates.length / 4;
  let [x, y, spread] = [0, 0, 0];
  for (let i = first; i < coordinates.length; i += 4) {
    x += coordinates[i] / count;
    y += coordinates[i + 1] / count;
  }
  for (let i = first; i < coordinates.length; i += 4)
    spread += (coordinates[i] - x) ** 2 + (coordinates[i + 1] - y) ** 2;
  const scale = spread > 0 ? Math.sqrt((2 * count) / spread) : 1;
  for (let i = first; i < coordinates.length; i += 4) {
    coordinates[i] = scale * (coordinates[i] - x);
    coordinates[i + 1] = scale * (coordinates[i + 1] - y);
  }
  return [scale, 0, -scale * x, 0, scale, -scale * y, 0, 0, 1];
}
