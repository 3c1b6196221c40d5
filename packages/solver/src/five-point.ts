import type { Pose } from '@rollstitch/core';
import type { FlowSamples } from '@rollstitch/core/internal';
import { MAX_BEND, MIN_BEND } from './bend.ts';
import { rootsBetween, type Polynomial } from './polynomial.ts';

/** A differential homography with its bend a = k / (2 + k). */
export interface BentHomography {
  readonly h: Pose;
  readonly bend: number;
}

const POINTS = 5;
const ROWS = 2 * POINTS;
const UNKNOWNS = 8;
const COLUMNS = UNKNOWNS + POINTS;
/** A column with less than this left of it depends on those before it: the points are collinear or repeated. */
const MIN_PIVOT = 1e-7;

/** [B | U], column after column. B stacks the points' b(x); column i of U holds point i's displacement in its rows. */
const system = new Float64Array(ROWS * COLUMNS);

/**
 * The rolling-shutter 5-point solver: the solutions of βᵢ(a) · b(xᵢ) · h = uᵢ for five matches, the best first.
 *
 * The equations read B·h = U·(1/β). Reflections that make B triangular leave two rows without h, each of the form
 * Σ cᵢ / βᵢ(a) = 0: a quartic in a. The roots of one combination of the two are ranked by what they leave of both.
 */
export function solveFivePoint(samples: FlowSamples, sample: Int32Array): BentHomography[] {
  fillSystem(samples, sample);
  if (!triangulate()) return [];
  const bends = rootsBetween(quartic(samples, sample), MIN_BEND, MAX_BEND);
  // Without a root in range the motion may still be steady; a camera at rest makes the quartic vanish.
  if (bends.length === 0) bends.push(0);
  const solutions = bends.map((bend) => substitute(samples, sample, bend));
  return solutions.length > 1 ? solutions.sort((a, b) => a.residual - b.residual) : solutions;
}

function fillSystem(samples: FlowSamples, sample: Int32Array): void {
  system.fill(0);
  for (let i = 0, row = 0; i < POINTS; i++, row += 2) {
    const x = samples.x[sample[i]];
    const y = samples.y[sample[i]];
    system[row] = system[3 * ROWS + row + 1] = x;
    system[ROWS + row] = system[4 * ROWS + row + 1] = y;
    system[2 * ROWS + row] = system[5 * ROWS + row + 1] = 1;
    system[6 * ROWS + row] = -x * x;
    system[7 * ROWS + row] = system[6 * ROWS + row + 1] = -x * y;
    system[7 * ROWS + row + 1] = -y * y;
    system[(UNKNOWNS + i) * ROWS + row] = samples.u[sample[i]];
    system[(UNKNOWNS + i) * ROWS + row + 1] = samples.v[sample[i]];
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

/** Σ cᵢ / βᵢ(a) with its denominators cleared, for the combination of the last two rows that changes most with a. */
function quartic({ span, bow }: FlowSamples, sample: Int32Array): Polynomial {
  let firstWeight = 0;
  let secondWeight = 0;
  for (let i = 0, at = UNKNOWNS * ROWS + UNKNOWNS; i < POINTS; i++, at += ROWS) {
    const change = bow[sample[i]] / span[sample[i]] ** 2;
    firstWeight += system[at] * change;
    secondWeight += system[at + 1] * change;
  }
  const numerator = [0, 0, 0, 0, 0];
  const denominator = [1, 0, 0, 0, 0];
  for (let i = 0, at = UNKNOWNS * ROWS + UNKNOWNS; i < POINTS; i++, at += ROWS) {
    const c = firstWeight * system[at] + secondWeight * system[at + 1];
    const p = span[sample[i]];
    const q = bow[sample[i]];
    for (let power = POINTS - 1; power >= 0; power--) {
      numerator[power] = p * numerator[power] + (power > 0 ? q * numerator[power - 1] : 0) + c * denominator[power];
      denominator[power] = p * denominator[power] + (power > 0 ? q * denominator[power - 1] : 0);
    }
  }
  return numerator;
}

const rightSide = new Float64Array(ROWS);

/** The least-squares h for a bend, with the squared residual of all ten equations. */
function substitute(
  { span, bow }: FlowSamples,
  sample: Int32Array,
  bend: number,
): BentHomography & { residual: number } {
  rightSide.fill(0);
  for (let i = 0; i < POINTS; i++) {
    const beta = span[sample[i]] + bend * bow[sample[i]];
    for (let row = 0; row < ROWS; row++) rightSide[row] += system[(UNKNOWNS + i) * ROWS + row] / beta;
  }
  const h = new Float64Array(UNKNOWNS);
  for (let pivot = UNKNOWNS - 1; pivot >= 0; pivot--) {
    h[pivot] = rightSide[pivot] / system[pivot * ROWS + pivot];
    for (let row = 0; row < pivot; row++) rightSide[row] -= h[pivot] * system[pivot * ROWS + row];
  }
  return { h, bend, residual: rightSide[UNKNOWNS] ** 2 + rightSide[UNKNOWNS + 1] ** 2 };
}
