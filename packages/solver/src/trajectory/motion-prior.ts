import type { NormalEquations } from '@rollstitch/math';
import { POSE_SIZE, type SplinePath } from './spline-path.ts';

/** 1/f² in pose units for a lens of 64°: the keystone that comes with a turn. Other lenses differ by a stiff part. */
const KEYSTONE = 0.39;

/** Independent measures of a pose. A turn of the camera changes only the first three, and hands mostly turn. */
const MEASURES = [
  [0, 0, 1, 0, 0, 0, 0, 0],
  [0, 0, 0, 0, 0, 1, 0, 0],
  [0, -0.5, 0, 0.5, 0, 0, 0, 0],
  [1, 0, 0, 0, 0, 0, 0, 0],
  [0, 0, 0, 0, 1, 0, 0, 0],
  [0, 1, 0, 1, 0, 0, 0, 0],
  [0, 0, KEYSTONE, 0, 0, 0, 1, 0],
  [0, 0, 0, 0, 0, KEYSTONE, 0, 1],
];
const TURNS = 3;

/** A difference of control points, and its weight for the turns and for the other measures. A good track weighs 1. */
interface Term {
  readonly stencil: readonly number[];
  readonly turns: number;
  readonly others: number;
}

/** Only changes of pose are observed, so the first is pinned. */
const ORIGIN: Term = { stencil: [1], turns: 1, others: 1 };
/** Next to nothing: it keeps the system solvable whatever the tracks. */
const SPEED: Term = { stencil: [-1, 1], turns: 1e-6, others: 1e-6 };
const SPEED_UNTRACKED: Term = { stencil: [-1, 1], turns: 0.002, others: 1 };
const ACCELERATION: Term = { stencil: [1, -2, 1], turns: 0.1, others: 30 };
const JERK: Term = { stencil: [-1, 3, -3, 1], turns: 1, others: 30 };
/** How much more a lone pair distrusts acceleration, which it cannot tell from parallax. More pairs soon can. */
const LONE_PAIR_STIFFNESS = 300;

/** One penalty: `weight` · (Σ `coefficients[i]` · controls[`unknowns[i]`])². */
interface Penalty {
  readonly unknowns: readonly number[];
  readonly coefficients: readonly number[];
  readonly weight: number;
}

/** What is believed of a camera's motion before any track is seen. */
export type MotionPrior = readonly Penalty[];

/**
 * Tracks between frames cannot see motion that repeats every frame, nor much of the acceleration in a single pair.
 * The prior settles both: toward little jerk, and toward constant velocity. Where nothing was tracked, it bridges a
 * few frames and brings the camera to rest over more.
 *
 * @param tracked For each control point, whether tracks pass near it.
 */
export function createMotionPrior(tracked: readonly boolean[], linkCount: number): MotionPrior {
  const penalties: Penalty[] = [];
  const penalise = (first: number, { stencil, turns, others }: Term, factor = 1): void => {
    if (first + stencil.length > tracked.length) return;
    MEASURES.forEach((measure, m) => {
      const parts = [...measure.keys()].filter((k) => measure[k] !== 0);
      penalties.push({
        unknowns: stencil.flatMap((_, s) => parts.map((k) => POSE_SIZE * (first + s) + k)),
        coefficients: stencil.flatMap((share) => parts.map((k) => share * measure[k])),
        weight: factor * (m < TURNS ? turns : others),
      });
    });
  };
  penalise(0, ORIGIN);
  tracked.forEach((isTracked, control) => {
    penalise(control, isTracked ? SPEED : SPEED_UNTRACKED);
    penalise(control, ACCELERATION, 1 + LONE_PAIR_STIFFNESS / linkCount ** 4);
    penalise(control, JERK);
  });
  return penalties;
}

/** Adds the prior to a system. */
export function addPrior(equations: NormalEquations, prior: MotionPrior): void {
  for (const { unknowns, coefficients, weight } of prior) equations.addEquation(unknowns, coefficients, 0, weight);
}

/** What a path costs under the prior, split by the control point at which each penalty starts. */
export function priorCosts({ knots, controls }: SplinePath, prior: MotionPrior): Float64Array {
  const costs = new Float64Array(knots.count);
  for (const { unknowns, coefficients, weight } of prior) {
    const value = unknowns.reduce((sum, unknown, i) => sum + coefficients[i] * controls[unknown], 0);
    costs[Math.floor(unknowns[0] / POSE_SIZE)] += weight * value * value;
  }
  return costs;
}
