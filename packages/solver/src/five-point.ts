import type { Pose } from '@rollstitch/core';
import { betaOf, type FlowSamples } from '@rollstitch/core/internal';
import { flowMatrix } from '@rollstitch/math';
import { rootsBetween, type Polynomial } from './polynomial.ts';

/** The unknowns of Eq. 11: the differential homography, and the acceleration. */
export interface RsHomography {
  readonly h: Pose;
  readonly k: number;
}

/** The range of k. It must lie above −2, and at either end nearly all of the motion is acceleration. */
export const [MIN_K, MAX_K] = [-1.9, 198];

const POINTS = 5;
const ROWS = 2 * POINTS;
const UNKNOWNS = 8;
const COLUMNS = UNKNOWNS + POINTS;
/** A column with less than this left of it depends on those before it: the points are collinear or repeated. */
const MIN_PIVOT = 1e-7;

/** [B | U], column after column. B stacks the points' b(x); column i of U holds point i's displacement in its rows. */
const system = new Float64Array(ROWS * COLUMNS);
const [rowX, rowY] = [new Float64Array(UNKNOWNS), new Float64Array(UNKNOWNS)];
const rightSide = new Float64Array(ROWS);

/**
 * The 5-point solver of Section 4.2: the solutions of Eq. 12, βᵢ(k)·bᵢ·h = uᵢ, for five matches, the best first.
 *
 * The paper stacks them as C·ĥ = 0 (Eqs. 13 and 14) and takes k from det C = 0 (Eq. 15). But H + εI has the flow of H,
 * so that determinant is zero for every k. With H₃₃ fixed, the equations read B·h = U·(1/β). Reflections that make B
 * triangular leave two rows without h, each of the form Σ cᵢ / βᵢ(k) = 0: a quartic in k. The roots of one combination
 * of the two are ranked by what they leave of both.
 */
export function solveFivePoint(samples: FlowSamples, sample: Int32Array): RsHomography[] {
  fillSystem(samples, sample);
  if (!triangulate()) return [];
  const roots = rootsBetween(quartic(samples, sample), MIN_K, MAX_K);
  // Without a root in range the motion may still be steady; a camera at rest makes the quartic vanish.
  if (roots.length === 0) roots.push(0);
  const solutions = roots.map((k) => substitute(samples, sample, k));
  return solutions.length > 1 ? solutions.sort((a, b) => a.residual - b.residual) : solutions;
}

function fillSystem({ x, y, u, v }: FlowSamples, sample: Int32Array): void {
  system.fill(0);
  for (let i = 0, row = 0; i < POINTS; i++, row += 2) {
    flowMatrix(x[sample[i]], y[sample[i]], 1, rowX, rowY);
    for (let column = 0; column < UNKNOWNS; column++) {
      system[column * ROWS + row] = rowX[column];
      system[column * ROWS + row + 1] = rowY[column];
    }
    system[(UNKNOWNS + i) * ROWS + row] = u[sample[i]];
    system[(UNKNOWNS + i) * ROWS + row + 1] = v[sample[i]];
  }
}

/** Householder's QR on the columns of B, in place. False if B lacks full rank. */
function triangulate(): boolean {
  for (let pivot = 0; pivot < UNKNOWNS; pivot++) {
    const mirror = pivot * ROWS;
    let squaredLength = 0;
    for (let row = pivot; row < ROWS; row++) squaredLength += system[mirror + row] * system[mirror + row];
    if (!(squaredLength > MIN_PIVOT * MIN_PIVOT)) return false;
    const diagonal = system[mirror + pivot] > 0 ? -Math.sqrt(squaredLength) : Math.sqrt(squaredLength);
    system[mirror + pivot] -= diagonal;
    const scale = 1 / (diagonal * system[mirror + pivot]);
    for (let column = mirror + ROWS; column < system.length; column += ROWS) {
      let dot = 0;
      for (let row = pivot; row < ROWS; row++) dot += system[mirror + row] * system[column + row];
      dot *= scale;
      for (let row = pivot; row < ROWS; row++) system[column + row] += dot * system[mirror + row];
    }
    system[mirror + pivot] = diagonal;
  }
  return true;
}

/**
 * Σ cᵢ / βᵢ(k) with its denominators cleared, for the combination of the last two rows that changes most with k.
 * Up to a factor that all points share, βᵢ is pᵢ + k·qᵢ, with p = t₂ − t₁ and q = (t₂² − t₁²) / 2.
 */
function quartic({ t1, t2 }: FlowSamples, sample: Int32Array): Polynomial {
  let firstWeight = 0;
  let secondWeight = 0;
  for (let i = 0, at = UNKNOWNS * ROWS + UNKNOWNS; i < POINTS; i++, at += ROWS) {
    // The derivative of 1/β at k = 0, times −2.
    const change = (t1[sample[i]] + t2[sample[i]] - 1) / (t2[sample[i]] - t1[sample[i]]);
    firstWeight += system[at] * change;
    secondWeight += system[at + 1] * change;
  }
  const numerator = [0, 0, 0, 0, 0];
  const denominator = [1, 0, 0, 0, 0];
  for (let i = 0, at = UNKNOWNS * ROWS + UNKNOWNS; i < POINTS; i++, at += ROWS) {
    const c = firstWeight * system[at] + secondWeight * system[at + 1];
    const p = t2[sample[i]] - t1[sample[i]];
    const q = (p * (t2[sample[i]] + t1[sample[i]])) / 2;
    for (let power = POINTS - 1; power >= 0; power--) {
      numerator[power] = p * numerator[power] + (power > 0 ? q * numerator[power - 1] : 0) + c * denominator[power];
      denominator[power] = p * denominator[power] + (power > 0 ? q * denominator[power - 1] : 0);
    }
  }
  return numerator;
}

/** The least-squares h for one k, with the squared residual of all ten equations. */
function substitute(samples: FlowSamples, sample: Int32Array, k: number): RsHomography & { residual: number } {
  rightSide.fill(0);
  for (let i = 0; i < POINTS; i++) {
    const beta = betaOf(samples, sample[i], k);
    for (let row = 0; row < ROWS; row++) rightSide[row] += system[(UNKNOWNS + i) * ROWS + row] / beta;
  }
  const h = new Float64Array(UNKNOWNS);
  for (let pivot = UNKNOWNS - 1; pivot >= 0; pivot--) {
    h[pivot] = rightSide[pivot] / system[pivot * ROWS + pivot];
    for (let row = 0; row < pivot; row++) rightSide[row] -= h[pivot] * system[pivot * ROWS + row];
  }
  return { h, k, residual: rightSide[UNKNOWNS] ** 2 + rightSide[UNKNOWNS + 1] ** 2 };
}
