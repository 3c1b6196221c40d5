import { clamp, type Point } from '@rollstitch/core';
import { betaOf, type FlowSamples } from '@rollstitch/core/internal';
import { advance, minimise, NormalEquations, type Vector3 } from '@rollstitch/math';
import { EigenvalueDecomposition, LuDecomposition, Matrix } from 'ml-matrix';
import { MAX_K, MIN_K } from '../five-point.ts';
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
  /** The acceleration. */
  readonly k: number;
}

const ITERATIONS = 6;
const ANY_TRAVEL = [1, 1, 1, 0, 0, 0, 0, 0, 0];

/** The direction in which travel moves the point (x, y): away from the epipole. */
export function travelFlow(v: Vector3, x: number, y: number): Point {
  return { x: v[2] * x - v[0], y: v[2] * y - v[1] };
}

/** How a turn moves the point (x, y). */
export function turnFlow(w: Vector3, x: number, y: number): Point {
  const tilt = w[0] * y - w[1] * x;
  return { x: -w[1] + w[2] * y + x * tilt, y: w[0] - w[2] * x + y * tilt };
}

/** The flow of a sample at the inverse depth that best explains its displacement. NaN at the epipole. */
export function rigidFlow(samples: FlowSamples, i: number, { travel, turn, k }: EgoMotion): Point {
  const { x, y, u, v } = samples;
  const beta = betaOf(samples, i, k);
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
      (accelerates ? accelerationsOf(samples, sample) : [0]).flatMap((k) => {
        const travel = travelOf(constraintRows(samples, sample, k));
        const turn = travel && turnOf(samples, sample, travel, k);
        return travel && turn ? [{ travel, turn, k }] : [];
      }),
    measure: (motion, indices, squaredErrors) => {
      for (let i = 0; i < indices.length; i++) squaredErrors[i] = (focalPx * errorOf(samples, indices[i], motion)) ** 2;
    },
    refine: (start, inliers) => refine(samples, inliers, start, accelerates),
  };
}

/** The constraint is linear in v and in the six entries of a conic, whose coefficients hold β. Scaled by (2 + k) / 2, those are linear in k. */
function constraintRows(samples: FlowSamples, sample: Int32Array, k: number): number[][] {
  return Array.from(sample, (i) => {
    const [x, y, u, v] = [samples.x[i], samples.y[i], samples.u[i], samples.v[i]];
    const beta = (betaOf(samples, i, k) * (2 + k)) / 2;
    return [-v, u, x * v - y * u, ...[1, x, y, x * x, x * y, y * y].map((monomial) => beta * monomial)];
  });
}

/** The rows of nine points form a matrix M₀ + k·M₁ that must be singular: a sextic, solved by eigenvalues. */
function accelerationsOf(samples: FlowSamples, sample: Int32Array): number[] {
  const [steady, accelerating] = [0, 1].map((k) => constraintRows(samples, sample, k));
  const factors = new LuDecomposition(steady);
  if (factors.isSingular()) return [0];
  const ratio = factors.solve(Matrix.sub(accelerating, steady)).subMatrix(3, 8, 3, 8);
  if (!Number.isFinite(ratio.sum())) return [];
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(ratio);
  return realEigenvalues
    .filter((_, i) => imaginaryEigenvalues[i] === 0)
    .map((value) => -1 / value)
    .filter((k) => k > MIN_K && k < MAX_K);
}

function travelOf(rows: readonly number[][]): Vector3 | undefined {
  // Displacements are far smaller than positions. Scaled alike, neither can hide in the null vector.
  const scale = 1 / (Math.max(...rows.map(([v, u]) => Math.hypot(u, v))) || 1);
  const equations = new NormalEquations(9);
  for (const row of rows)
    equations.addRow(
      Float64Array.from(row, (entry, i) => (i < 3 ? scale * entry : entry)),
      0,
    );
  const solution = equations.nullVector(ANY_TRAVEL);
  return solution && unit([solution[0], solution[1], solution[2]]);
}

function turnOf(samples: FlowSamples, sample: Int32Array, travel: Vector3, k: number): Vector3 | undefined {
  const equations = new NormalEquations(3);
  const jacobian = new Float64Array(7);
  for (const i of sample)
    equations.addEquation([0, 1, 2], jacobian, -errorOf(samples, i, { travel, turn: [0, 0, 0], k }, jacobian));
  const turn = equations.solve();
  return turn && [turn[0], turn[1], turn[2]];
}

/** The signed distance of a displacement from its epipolar line. Fills `jacobian` with its derivatives by ω, v and k. */
export function errorOf(
  samples: FlowSamples,
  i: number,
  { travel, turn, k }: EgoMotion,
  jacobian?: Float64Array,
): number {
  const x = samples.x[i];
  const y = samples.y[i];
  const beta = betaOf(samples, i, k);
  const line = travelFlow(travel, x, y);
  const turned = turnFlow(turn, x, y);
  const length = Math.sqrt(line.x * line.x + line.y * line.y) + Number.EPSILON;
  const normalX = -line.y / length;
  const normalY = line.x / length;
  const restX = samples.u[i] - beta * turned.x;
  const restY = samples.v[i] - beta * turned.y;
  if (jacobian) {
    const outward = normalX * x + normalY * y;
    const swing = (normalY * restX - normalX * restY) / length;
    jacobian[0] = -beta * (normalY + y * outward);
    jacobian[1] = beta * (normalX + x * outward);
    jacobian[2] = -beta * (normalX * y - normalY * x);
    jacobian[3] = swing * normalX;
    jacobian[4] = swing * normalY;
    jacobian[5] = -swing * outward;
    jacobian[6] = -betaDerivative(samples, i, k) * (normalX * turned.x + normalY * turned.y);
  }
  return normalX * restX + normalY * restY;
}

/** The motion near `start` with the least squared distances from the epipolar lines. */
function refine(samples: FlowSamples, inliers: Int32Array, start: EgoMotion, accelerates: boolean): EgoMotion {
  const jacobian = new Float64Array(7);
  return minimise<EgoMotion>(
    {
      system: new NormalEquations(7),
      linearise: (motion, system) => {
        for (const i of inliers) {
          const error = errorOf(samples, i, motion, jacobian);
          if (!accelerates) jacobian[6] = 0;
          system.addRow(jacobian, -error);
        }
        // The length of v is free, and so is its direction if the camera only turns.
        system.addEquation([3, 4, 5], motion.travel, 0);
        for (let unknown = 0; unknown < system.size; unknown++) system.add(unknown, unknown, 1e-12);
      },
      move: ({ turn, travel, k }, step) => ({
        turn: advance(turn, [step[0], step[1], step[2]]),
        travel: unit(advance(travel, [step[3], step[4], step[5]])) ?? travel,
        k: clamp(k + step[6], MIN_K, MAX_K),
      }),
      cost: (motion) => inliers.reduce((sum, i) => sum + errorOf(samples, i, motion) ** 2, 0),
    },
    start,
    ITERATIONS,
  );
}

function unit([x, y, z]: Vector3): Vector3 | undefined {
  const length = Math.hypot(x, y, z);
  return length > 0 ? [x / length, y / length, z / length] : undefined;
}

/** ∂β/∂k of a match. */
function betaDerivative({ t1, t2 }: FlowSamples, index: number, k: number): number {
  return (2 * (t2[index] - t1[index]) * (t2[index] + t1[index] - 1)) / (2 + k) ** 2;
}
