import { clamp, type Point } from '@rollstitch/core';
import { addFlowEquations, betaOf, type FlowSamples } from '@rollstitch/core/internal';
import { flowAt, NormalEquations } from '@rollstitch/math';
import { accelerationPrior } from './acceleration-prior.ts';
import { MAX_K, MIN_K, type RsHomography } from './five-point.ts';

/** The error has several minima in k, and narrow ones where the camera turns back. Fewer steps step over those. */
const SCAN_STEPS = 120;
/** They narrow two steps of the scan down to rounding. */
const BISECTIONS = 40;
const workSpace = new NormalEquations(8);

/** By how much Eq. 11 misses a match: the model's displacement less the observed one. */
export function flowError(samples: FlowSamples, index: number, { h, k }: RsHomography): Point {
  const beta = betaOf(samples, index, k);
  const flow = flowAt(h, samples.x[index], samples.y[index]);
  return { x: beta * flow.x - samples.u[index], y: beta * flow.y - samples.v[index] };
}

/** The least-squares h at a known k, which is linear: Eq. 4 where γ = 0. On four matches it is a minimal solver. */
export function fitLinear(samples: FlowSamples, indices: Int32Array, k = 0): RsHomography | undefined {
  workSpace.clear();
  for (const index of indices) addFlowEquations(workSpace, samples, index, k);
  const h = workSpace.solve();
  return h && { h, k };
}

/**
 * The least-squares h and k, with or without {@link accelerationPrior}. h is linear at any k, so only k is searched for
 * (variable projection, Golub and Pereyra 1973).
 */
export function fitConstAcc(samples: FlowSamples, indices: Int32Array, withPrior: boolean): RsHomography | undefined {
  const fitAt = projectOntoShare(samples, indices);
  // Even steps in arctan a are finest round a steady motion.
  const [first, last] = [MIN_K, MAX_K].map((k) => Math.atan(shareOf(k)));
  const step = (last - first) / SCAN_STEPS;
  const scan = [0, ...Array.from({ length: SCAN_STEPS + 1 }, (_, i) => Math.tan(first + step * i))].map(fitAt);

  const fitWith = (prior: number): RsHomography | undefined => {
    const better = (a: Trial, b: Trial): Trial =>
      b.error + prior * b.share ** 2 < a.error + prior * a.share ** 2 ? b : a;
    const best = scan.reduce(better);
    let [low, high] = [-step, step].map((offset) => Math.tan(clamp(Math.atan(best.share) + offset, first, last)));
    for (let i = 0; i < BISECTIONS; i++) {
      const middle = (low + high) / 2;
      if (fitAt(middle).slope + 2 * prior * middle > 0) high = middle;
      else low = middle;
    }
    const { h, share } = better(best, fitAt(low));
    return h && { h, k: accelerationOf(share) };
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

/** The best h at one a. */
interface Trial {
  readonly share: number;
  readonly h?: Float64Array;
  /** The squared error of Eq. 11, less a constant, and its derivative with respect to a. */
  readonly error: number;
  readonly slope: number;
}

/** The fit at any a. The normal equations are quadratic in a, so three passes over the matches give them for all. */
function projectOntoShare(samples: FlowSamples, indices: Int32Array): (share: number) => Trial {
  const [below, steady, above] = [-0.5, 0, 0.5].map((share) => {
    const system = new NormalEquations(8);
    for (const index of indices) addFlowEquations(system, samples, index, accelerationOf(share));
    return system;
  });
  const slopes = new NormalEquations(8);
  return (share) => {
    for (const part of ['matrix', 'rightSide'] as const) {
      const [p, q, r, sum, slope] = [below[part], steady[part], above[part], workSpace[part], slopes[part]];
      for (let i = 0; i < sum.length; i++) {
        const bend = 2 * share * (r[i] + p[i] - 2 * q[i]);
        sum[i] = q[i] + share * (r[i] - p[i] + bend);
        slope[i] = r[i] - p[i] + 2 * bend;
      }
    }
    const h = workSpace.solve();
    if (!h) return { share, error: Infinity, slope: NaN };
    // At the best h, the error changes as it would if h stood still.
    const error = h.reduce((sum, entry, i) => sum - entry * workSpace.rightSide[i], 0);
    return { share, h, error, slope: quadraticForm(slopes, h) };
  };
}

/** hᵀ·M·h − 2·hᵀ·b, for the matrix M and the right side b of a system. */
function quadraticForm({ matrix, rowOffset, rightSide }: NormalEquations, h: Float64Array): number {
  let sum = 0;
  for (let row = 0; row < h.length; row++) {
    let half = (matrix[rowOffset[row] + row] * h[row]) / 2 - rightSide[row];
    for (let column = 0; column < row; column++) half += matrix[rowOffset[row] + column] * h[column];
    sum += 2 * h[row] * half;
  }
  return sum;
}
