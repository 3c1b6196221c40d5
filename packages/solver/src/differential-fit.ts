import { clamp, type Point } from '@rollstitch/core';
import { addFlowEquations, betaOf, type FlowSamples } from '@rollstitch/core/internal';
import { flowAt, flowMatrix, minimise, NormalEquations, type LeastSquaresProblem } from '@rollstitch/math';
import { accelerationPrior } from './acceleration-prior.ts';
import { MAX_K, MIN_K, type RsHomography } from './five-point.ts';

const ITERATIONS = 10;
/** The error has several minima in k, and narrow ones where the camera turns back. Fewer steps step over those. */
const SCAN_STEPS = 120;
const workSpace = new NormalEquations(8);

/** By how much Eq. 11 misses a match: the model's displacement less the observed one. */
export function flowError(samples: FlowSamples, index: number, { h, k }: RsHomography): Point {
  const beta = betaOf(samples, index, k);
  const flow = flowAt(h, samples.x[index], samples.y[index]);
  return { x: beta * flow.x - samples.u[index], y: beta * flow.y - samples.v[index] };
}

/** ∂β/∂k of a match. */
export function betaDerivative({ t1, t2 }: FlowSamples, index: number, k: number): number {
  return (2 * (t2[index] - t1[index]) * (t2[index] + t1[index] - 1)) / (2 + k) ** 2;
}

/** The least-squares h at a known k, which is linear: Eq. 4 where γ = 0. On four matches it is a minimal solver. */
export function fitLinear(samples: FlowSamples, indices: Int32Array, k = 0): RsHomography | undefined {
  workSpace.clear();
  for (const index of indices) addFlowEquations(workSpace, samples, index, k);
  const h = workSpace.solve();
  return h && { h, k };
}

/** The least-squares h and k, with or without {@link accelerationPrior}. */
export function fitConstAcc(samples: FlowSamples, indices: Int32Array, withPrior: boolean): RsHomography | undefined {
  const scan = scanAcceleration(samples, indices);
  const fitWith = (prior: number): RsHomography | undefined => {
    const best = scan.reduce((a, b) => (b.error + prior * b.share ** 2 < a.error + prior * a.share ** 2 ? b : a));
    const start = fitLinear(samples, indices, accelerationOf(best.share));
    return start && minimise(constAccProblem(samples, indices, prior), start, ITERATIONS);
  };
  const free = fitWith(0);
  if (!free || !withPrior) return free;
  const prior = accelerationPrior(
    Array.from(indices, (i) => ({ x: samples.x[i], y: samples.y[i], error: flowError(samples, i, free) })),
  );
  return fitWith(prior);
}

/** a = k / (2 + k): the share of the motion that is owed to acceleration. β(t) = (1 − a)·t + a·t² is linear in it. */
function shareOf(k: number): number {
  return k / (2 + k);
}

function accelerationOf(share: number): number {
  return (2 * share) / (1 - share);
}

/**
 * The least squared error over the range of a, less a constant, with a = 0 first. The normal equations are quadratic in a,
 * so three passes over the matches give them for all.
 */
function scanAcceleration(samples: FlowSamples, indices: Int32Array): { share: number; error: number }[] {
  const [below, steady, above] = [-0.5, 0, 0.5].map((share) => {
    const system = new NormalEquations(8);
    for (const index of indices) addFlowEquations(system, samples, index, accelerationOf(share));
    return system;
  });
  // Even steps in arctan a are finest round a steady motion.
  const [first, last] = [MIN_K, MAX_K].map((k) => Math.atan(shareOf(k)));
  const shares = Array.from({ length: SCAN_STEPS + 1 }, (_, i) => Math.tan(first + ((last - first) * i) / SCAN_STEPS));
  return [0, ...shares].map((share) => {
    for (const part of ['matrix', 'rightSide'] as const) {
      const [p, q, r, sum] = [below[part], steady[part], above[part], workSpace[part]];
      for (let i = 0; i < sum.length; i++) sum[i] = q[i] + share * (r[i] - p[i] + 2 * share * (r[i] + p[i] - 2 * q[i]));
    }
    const h = workSpace.solve();
    return { share, error: h ? h.reduce((sum, entry, i) => sum - entry * workSpace.rightSide[i], 0) : Infinity };
  });
}

/** The squared errors of Eq. 11, plus `prior` · a². The unknowns are h and a. */
export function constAccProblem(
  samples: FlowSamples,
  indices: Int32Array,
  prior: number,
): LeastSquaresProblem<RsHomography> {
  const [rowX, rowY] = [new Float64Array(9), new Float64Array(9)];
  return {
    system: new NormalEquations(9),
    linearise: ({ h, k }, system) => {
      for (const i of indices) {
        const beta = betaOf(samples, i, k);
        const flow = flowAt(h, samples.x[i], samples.y[i]);
        const betaPerShare = 2 * betaDerivative(samples, i, 0);
        flowMatrix(samples.x[i], samples.y[i], beta, rowX, rowY);
        rowX[8] = betaPerShare * flow.x;
        rowY[8] = betaPerShare * flow.y;
        system.addRow(rowX, samples.u[i] - beta * flow.x);
        system.addRow(rowY, samples.v[i] - beta * flow.y);
      }
      system.addEquation([8], [1], -shareOf(k), prior);
    },
    // h and k can nearly stand in for each other, along a curved valley. Solving for h again keeps to its floor.
    move: (model, step) => {
      const share = clamp(shareOf(model.k) + step[8], shareOf(MIN_K), shareOf(MAX_K));
      return fitLinear(samples, indices, accelerationOf(share)) ?? model;
    },
    cost: (model) => {
      let sum = prior * shareOf(model.k) ** 2;
      for (const index of indices) {
        const { x, y } = flowError(samples, index, model);
        sum += x * x + y * y;
      }
      return sum;
    },
  };
}
