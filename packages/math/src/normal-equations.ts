import { KERNELS } from './generated/kernels.ts';
import { shareKernel } from './kernel.ts';

/** The arguments are documented in `assembly/`. */
const withKernel = shareKernel<Record<'factorise', (...arguments_: number[]) => number>>(KERNELS);

/**
 * The symmetric system JᵀJ·x = Jᵀr of a least-squares problem, solved by Cholesky's method.
 *
 * Each row is stored from its first non-zero column to the diagonal, and the factor needs no more. So a dense system,
 * a banded one, and a band with a few dense unknowns placed last all cost only what their shape demands.
 */
export class NormalEquations {
  readonly size: number;
  /** The lower triangle: entry (row, column) is at `rowOffset[row] + column`. */
  readonly matrix: Float64Array;
  readonly rowOffset: Int32Array;
  /** Jᵀr. */
  readonly rightSide: Float64Array;
  readonly #firstColumn: Int32Array;

  /** @param firstColumn The first column in which a row can be non-zero. Left out, the system is dense. */
  constructor(size: number, firstColumn: (row: number) => number = () => 0) {
    this.size = size;
    this.rightSide = new Float64Array(size);
    this.rowOffset = new Int32Array(size);
    this.#firstColumn = new Int32Array(size);
    let entries = 0;
    for (let row = 0; row < size; row++) {
      const first = Math.min(Math.max(firstColumn(row), 0), row);
      this.#firstColumn[row] = first;
      this.rowOffset[row] = entries - first;
      entries += row - first + 1;
    }
    this.matrix = new Float64Array(entries);
  }

  /** Adds to one entry of the lower triangle: `column` is at most `row`. */
  add(row: number, column: number, value: number): void {
    this.matrix[this.rowOffset[row] + column] += value;
  }

  /** Adds the equation Σ `coefficients[i]` · x[`unknowns[i]`] = `target`. The unknowns may come in any order. */
  addEquation(unknowns: ArrayLike<number>, coefficients: ArrayLike<number>, target: number, weight = 1): void {
    const { matrix, rowOffset, rightSide } = this;
    for (let i = 0; i < unknowns.length; i++) {
      const row = unknowns[i];
      const weighted = weight * coefficients[i];
      rightSide[row] += weighted * target;
      for (let j = 0; j < unknowns.length; j++) {
        if (unknowns[j] <= row) matrix[rowOffset[row] + unknowns[j]] += weighted * coefficients[j];
      }
    }
  }

  /** Adds an equation with a coefficient for each of the first unknowns, in their order. Zeros cost next to nothing. */
  addRow(coefficients: Float64Array, target: number, weight = 1): void {
    const { matrix, rowOffset, rightSide } = this;
    for (let row = 0; row < coefficients.length; row++) {
      const weighted = weight * coefficients[row];
      if (weighted === 0) continue;
      rightSide[row] += weighted * target;
      for (let column = 0, at = rowOffset[row]; column <= row; column++)
        matrix[at++] += weighted * coefficients[column];
    }
  }

  /** Marquardt's damping: grows each diagonal entry by `share` of itself, and an empty one to a little above zero. */
  damp(share: number): void {
    const { matrix, rowOffset } = this;
    for (let row = 0; row < this.size; row++)
      matrix[rowOffset[row] + row] += share * (matrix[rowOffset[row] + row] || 1);
  }

  /** Makes the system zero again, for the next iteration. */
  clear(): void {
    this.matrix.fill(0);
    this.rightSide.fill(0);
  }

  /** The solution, or undefined if the system does not determine one. Overwrites the matrix with its factor. */
  solve(): Float64Array | undefined {
    return this.#factorise() ? this.solveAgain(this.rightSide) : undefined;
  }

  /** The solution for another right side, once `solve` has succeeded. */
  solveAgain(rightSide: Float64Array): Float64Array {
    const { size, matrix, rowOffset } = this;
    const x = rightSide.slice();
    for (let row = 0; row < size; row++) {
      let sum = x[row];
      for (let k = this.#firstColumn[row]; k < row; k++) sum -= matrix[rowOffset[row] + k] * x[k];
      x[row] = sum / matrix[rowOffset[row] + row];
    }
    for (let row = size - 1; row >= 0; row--) {
      const value = (x[row] /= matrix[rowOffset[row] + row]);
      for (let k = this.#firstColumn[row]; k < row; k++) x[k] -= matrix[rowOffset[row] + k] * value;
    }
    return x;
  }

  /** An unknown's variance per unit variance of the equations: its diagonal entry of (JᵀJ)⁻¹, once `solve` has succeeded. */
  varianceOf(unknown: number): number {
    return this.solveAgain(new Float64Array(this.size).fill(1, unknown, unknown + 1))[unknown];
  }

  /**
   * The x of length 1 that minimises ‖J·x‖, on the side of `start`. Inverse iteration finds it in a few steps, where a
   * singular value decomposition would take 20 times as long. Overwrites the matrix with its factor.
   */
  nullVector(start: ArrayLike<number>): Float64Array | undefined {
    const { size, matrix, rowOffset } = this;
    let trace = 0;
    for (let i = 0; i < size; i++) trace += matrix[rowOffset[i] + i];
    // An exact fit is singular, and could not be factorised without this.
    for (let i = 0; i < size; i++) this.add(i, i, 1e-13 * trace);
    if (!this.#factorise()) return undefined;
    let x: Float64Array = new Float64Array(start);
    for (let step = 0, change = 1; step < 30 && change > 1e-6; step++) {
      const next = this.solveAgain(x);
      let squaredLength = 0;
      for (let i = 0; i < size; i++) squaredLength += next[i] * next[i];
      change = 0;
      for (let i = 0; i < size; i++) change += Math.abs((next[i] /= Math.sqrt(squaredLength)) - x[i]);
      x = next;
    }
    return x;
  }

  #factorise(): boolean {
    const { size, matrix, rowOffset } = this;
    return withKernel((kernel) => {
      const address = kernel.allocate(matrix.byteLength + 8 * size);
      const offsets = address + matrix.byteLength;
      const [entries, shape] = [kernel.doubles(address, matrix.length), kernel.integers(offsets, 2 * size)];
      entries.set(matrix);
      shape.set(rowOffset);
      shape.set(this.#firstColumn, size);
      const isPositive = kernel.call.factorise(address, offsets, offsets + 4 * size, size) !== 0;
      matrix.set(entries);
      return isPositive;
    });
  }
}
