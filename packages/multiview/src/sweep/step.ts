import { centreOf, median, quantile, type FramePair, type Matches, type Matrix3 } from '@rollstitch/core';
import { multiply, NormalEquations } from '@rollstitch/math';
import { thin } from '../views/thin.ts';
import { halfDiagonal } from '../views/view.ts';

/** What is kept of the tracks between two frames. */
export interface Step {
  /** How most of the picture moves, in stored pixels. */
  readonly homography: Matrix3;
  /** A well spread choice of the tracks that move with it. */
  readonly inliers: Matches;
}

const MOST_TRACKS = 300;
const FITTED_TRACKS = 100;
const FEWEST_INLIERS = 10;
/** In half diagonals: tracks this close to the dominant motion always belong to it. */
const NOISE = 5e-4;
/** Tracks that scatter by more than this, in half diagonals, have no motion in common. */
const MOST_SCATTER = 0.02;
/** How much stretch, shear and keystone cost in each round. A free homography could bend to a moving object. */
const RIGIDITY = [1, 1, 0.1, 1e-3, 1e-5];

/** Thins a pair's tracks and finds their dominant motion. Undefined if they have none: a cut, or a blank frame. */
export function measureStep({ from, to, matches }: FramePair): Step | undefined {
  if (from.width !== to.width || from.height !== to.height) return undefined;
  const tracks = thin(matches, from, MOST_TRACKS);
  if (tracks.length < FEWEST_INLIERS) return undefined;
  const unit = halfDiagonal(from);
  const { x, y } = centreOf(from);
  const points = new Float64Array(tracks.coordinates);
  for (let i = 0; i < points.length; i++) points[i] = (points[i] - (i % 2 ? y : x)) / unit;

  const fitted = points.subarray(0, 4 * FITTED_TRACKS);
  let motion: Matrix3 = [1, 0, medianShift(fitted, 0), 0, 1, medianShift(fitted, 1), 0, 0, 1];
  for (const rigidity of RIGIDITY) motion = reweightedFit(fitted, errorsUnder(motion, fitted), rigidity) ?? motion;
  const errors = errorsUnder(motion, points);
  const scatter = median(errors);
  const gate = 5 * Math.max(NOISE, quantile(errors, 0.4));
  const inliers = tracks.filter((_, i) => errors[i] <= gate);
  if (!(scatter < MOST_SCATTER) || inliers.length < FEWEST_INLIERS) return undefined;
  const homography = multiply([unit, 0, x, 0, unit, y, 0, 0, 1], motion, [1, 0, -x, 0, 1, -y, 0, 0, unit]);
  return { homography, inliers };
}

function medianShift(points: Float64Array, axis: number): number {
  const shifts = new Float64Array(points.length / 4);
  for (let i = 0; i < shifts.length; i++) shifts[i] = points[4 * i + 2 + axis] - points[4 * i + axis];
  return median(shifts);
}

function errorsUnder(m: Matrix3, points: Float64Array): Float64Array {
  const errors = new Float64Array(points.length / 4);
  for (let i = 0; i < errors.length; i++) {
    const x = points[4 * i];
    const y = points[4 * i + 1];
    const depth = m[6] * x + m[7] * y + 1;
    const errorX = (m[0] * x + m[1] * y + m[2]) / depth - points[4 * i + 2];
    const errorY = (m[3] * x + m[4] * y + m[5]) / depth - points[4 * i + 3];
    errors[i] = Math.sqrt(errorX * errorX + errorY * errorY);
  }
  return errors;
}

/** The linear least-squares homography of the points, under Geman-McClure weights. */
function reweightedFit(points: Float64Array, errors: Float64Array, rigidity: number): Matrix3 | undefined {
  const scale = 2 * Math.max(NOISE, quantile(errors, 0.4));
  const system = new NormalEquations(8);
  const [unknownsX, unknownsY, row] = [[0, 1, 2, 6, 7], [3, 4, 5, 6, 7], new Float64Array(5).fill(1)];
  let total = 0;
  for (let i = 0; i < errors.length; i++) {
    const weight = 1 / (1 + (errors[i] / scale) ** 2) ** 2;
    total += weight;
    row[0] = points[4 * i];
    row[1] = points[4 * i + 1];
    for (let axis = 0; axis < 2; axis++) {
      const target = points[4 * i + 2 + axis];
      row[3] = -row[0] * target;
      row[4] = -row[1] * target;
      system.addEquation(axis ? unknownsY : unknownsX, row, target, weight);
    }
  }
  system.addEquation([0, 4], [1, -1], 0, rigidity * total);
  system.addEquation([1, 3], [1, 1], 0, rigidity * total);
  for (const keystone of [6, 7]) system.add(keystone, keystone, rigidity * total);
  const solution = system.solve();
  return solution && [...solution, 1];
}
