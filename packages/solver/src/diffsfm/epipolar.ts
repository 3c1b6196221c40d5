import { clamp, type Point } from '@rollstitch/core';
import { nullVector, type FlowSamples } from '@rollstitch/core/internal';
import { NormalEquations, type Vector3 } from '@rollstitch/math';
import { EigenvalueDecomposition, LuDecomposition, Matrix } from 'ml-matrix';
import { MAX_BEND, MIN_BEND } from '../bend.ts';
import type { RansacProblem } from '../ransac.ts';

/**
 * A camera's motion through a scene of any shape. In calibrated coordinates a point of inverse depth ρ moves by
 * β · (ρ · {@link travelFlow} + {@link turnFlow}).
 */
export interface EgoMotion {
  /** v, of length 1. Its sign and scale belong to ρ. */
  readonly travel: Vector3;
  /** ω, in radians a frame period. */
  readonly turn: Vector3;
  /** a = k / (2 + k). */
  readonly bend: number;
}

const GAUSS_NEWTON_STEPS = 4;
const ANY_TRAVEL = [1, 1, 1, 0, 0, 0, 0, 0, 0];

/** The direction in which travel moves the point (x, y): away from the epipole. */
function travelFlow(v: Vector3, x: number, y: number): Point {
  return { x: v[2] * x - v[0], y: v[2] * y - v[1] };
}

/** How a turn moves the point (x, y). */
function turnFlow(w: Vector3, x: number, y: number): Point {
  const tilt = w[0] * y - w[1] * x;
  return { x: -w[1] + w[2] * y + x * tilt, y: w[0] - w[2] * x + y * tilt };
}

/** The flow of a sample at the inverse depth that best explains its displacement. NaN at the epipole. */
export function rigidFlow({ x, y, u, v, span, bow }: FlowSamples, i: number, { travel, turn, bend }: EgoMotion): Point {
  const beta = span[i] + bend * bow[i];
  const line = travelFlow(travel, x[i], y[i]);
  const turned = turnFlow(turn, x[i], y[i]);
  const along = (u[i] / beta - turned.x) * line.x + (v[i] / beta - turned.y) * line.y;
  const inverseDepth = along / (line.x * line.x + line.y * line.y);
  return { x: turned.x + inverseDepth * line.x, y: turned.y + inverseDepth * line.y };
}

/**
 * The rolling-shutter differential epipolar constraint of Zhuang et al. (2017): with the turn's share taken off, a
 * displacement lies along the travel's. `samples` are calibrated, and errors are multiplied by `focalPx`.
 */
export function epipolarProblem(samples: FlowSamples, focalPx: number, accelerates: boolean): RansacProblem<EgoMotion> {
  return {
    count: samples.x.length,
    sampleSize: accelerates ? 9 : 8,
    propose: (sample) =>
      (accelerates ? bendsOf(samples, sample) : [0]).flatMap((bend) => {
        const travel = travelOf(constraintRows(samples, sample, bend));
        const turn = travel && turnOf(samples, sample, travel, bend);
        return travel && turn ? [{ travel, turn, bend }] : [];
      }),
    measure: (motion, indices, squaredErrors) => {
      for (let i = 0; i < indices.length; i++) squaredErrors[i] = (focalPx * errorOf(samples, indices[i], motion)) ** 2;
    },
    refine: (start, inliers) => {
      let motion = start;
      for (let step = 0; step < GAUSS_NEWTON_STEPS; step++)
        motion = improve(samples, inliers, motion, accelerates) ?? motion;
      return motion;
    },
  };
}

/** The constraint is linear in v and in the six entries of a conic, whose coefficients hold β. */
function constraintRows(samples: FlowSamples, sample: Int32Array, bend: number): number[][] {
  return Array.from(sample, (i) => {
    const [x, y, u, v] = [samples.x[i], samples.y[i], samples.u[i], samples.v[i]];
    const beta = samples.span[i] + bend * samples.bow[i];
    return [-v, u, x * v - y * u, ...[1, x, y, x * x, x * y, y * y].map((monomial) => beta * monomial)];
  });
}

/** The rows of nine points form a matrix M₀ + a·M₁ that must be singular: a sextic, solved by eigenvalues. */
function bendsOf(samples: FlowSamples, sample: Int32Array): number[] {
  const [steady, bent] = [0, 1].map((bend) => constraintRows(samples, sample, bend));
  const factors = new LuDecomposition(steady);
  if (factors.isSingular()) return [0];
  const ratio = factors.solve(Matrix.sub(bent, steady)).subMatrix(3, 8, 3, 8);
  if (!Number.isFinite(ratio.sum())) return [];
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(ratio);
  return realEigenvalues
    .filter((_, i) => imaginaryEigenvalues[i] === 0)
    .map((value) => -1 / value)
    .filter((bend) => bend > MIN_BEND && bend < MAX_BEND);
}

function travelOf(rows: readonly number[][]): Vector3 | undefined {
  // Displacements are far smaller than positions. Scaled alike, neither can hide in the null vector.
  const scale = 1 / (Math.max(...rows.map(([v, u]) => Math.hypot(u, v))) || 1);
  const equations = new NormalEquations(9);
  for (const row of rows)
    equations.addEquation(
      [...row.keys()],
      row.map((entry, i) => (i < 3 ? scale * entry : entry)),
      0,
    );
  const solution = nullVector(equations.matrix, ANY_TRAVEL);
  return solution && unit([solution[0], solution[1], solution[2]]);
}

function turnOf(samples: FlowSamples, sample: Int32Array, travel: Vector3, bend: number): Vector3 | undefined {
  const equations = new NormalEquations(3);
  const slopes = new Float64Array(7);
  for (const i of sample)
    equations.addEquation([0, 1, 2], slopes, -errorOf(samples, i, { travel, turn: [0, 0, 0], bend }, slopes));
  const turn = equations.solve();
  return turn && [turn[0], turn[1], turn[2]];
}

/** The signed distance of a displacement from its epipolar line. Fills `slopes` with its derivatives by ω, v and a. */
export function errorOf(
  samples: FlowSamples,
  i: number,
  { travel, turn, bend }: EgoMotion,
  slopes?: Float64Array,
): number {
  const x = samples.x[i];
  const y = samples.y[i];
  const beta = samples.span[i] + bend * samples.bow[i];
  const line = travelFlow(travel, x, y);
  const turned = turnFlow(turn, x, y);
  const length = Math.sqrt(line.x * line.x + line.y * line.y) + Number.EPSILON;
  const normalX = -line.y / length;
  const normalY = line.x / length;
  const restX = samples.u[i] - beta * turned.x;
  const restY = samples.v[i] - beta * turned.y;
  if (slopes) {
    const outward = normalX * x + normalY * y;
    const swing = (normalY * restX - normalX * restY) / length;
    slopes[0] = -beta * (normalY + y * outward);
    slopes[1] = beta * (normalX + x * outward);
    slopes[2] = -beta * (normalX * y - normalY * x);
    slopes[3] = swing * normalX;
    slopes[4] = swing * normalY;
    slopes[5] = -swing * outward;
    slopes[6] = -samples.bow[i] * (normalX * turned.x + normalY * turned.y);
  }
  return normalX * restX + normalY * restY;
}

/** One Gauss-Newton step, if it lowers the error. */
function improve(
  samples: FlowSamples,
  inliers: Int32Array,
  motion: EgoMotion,
  accelerates: boolean,
): EgoMotion | undefined {
  const { travel: v, turn: w, bend } = motion;
  const equations = new NormalEquations(7);
  const slopes = new Float64Array(7);
  const unknowns = [...slopes.keys()];
  let squaredError = 0;
  for (const i of inliers) {
    const error = errorOf(samples, i, motion, slopes);
    if (!accelerates) slopes[6] = 0;
    equations.addEquation(unknowns, slopes, -error);
    squaredError += error * error;
  }
  // The length of v is free, and so is its direction if the camera only turns.
  equations.addEquation([3, 4, 5], v, 0);
  for (const unknown of unknowns) equations.add(unknown, unknown, 1e-12);
  const step = equations.solve();
  const travel = step && unit([v[0] + step[3], v[1] + step[4], v[2] + step[5]]);
  if (!step || !travel) return undefined;
  const turn: Vector3 = [w[0] + step[0], w[1] + step[1], w[2] + step[2]];
  const next = { travel, turn, bend: clamp(bend + step[6], MIN_BEND, MAX_BEND) };
  const nextError = inliers.reduce((sum, i) => sum + errorOf(samples, i, next) ** 2, 0);
  return nextError < squaredError ? next : undefined;
}

function unit([x, y, z]: Vector3): Vector3 | undefined {
  const length = Math.hypot(x, y, z);
  return length > 0 ? [x / length, y / length, z / length] : undefined;
}
