import type { NormalEquations } from './normal-equations.ts';

/** A least-squares problem over a state of any shape. It states its residuals; {@link minimise} does the rest. */
export interface LeastSquaresProblem<State> {
  /** The work space, with the problem's sparsity. Afterwards it holds the last step's factor, for covariances. */
  readonly system: NormalEquations;
  /** Adds Jᵀ·W·J and −Jᵀ·W·r at `state` to the cleared system. W holds the weights of its robust losses. */
  readonly linearise: (state: State, system: NormalEquations, iteration: number) => void;
  /** The state after a step. */
  readonly move: (state: State, step: Float64Array) => State;
  /**
   * The cost, under the losses of the last `linearise`. With it, a step that costs more is damped and tried again
   * (Levenberg-Marquardt). Without it, every step is taken (Gauss-Newton, or IRLS for a linear problem).
   */
  readonly cost?: (state: State) => number;
  /** Whether a step was small enough to be the last. */
  readonly settled?: (step: Float64Array, state: State) => boolean;
}

/** A step that changes the cost by less than this share is the last: smaller trades time for digits that are noise. */
const LEAST_GAIN = 2e-3;
/** Marquardt's λ after a first failure, and what it is multiplied by after a failure and after a success. */
const [FIRST_DAMPING, AFTER_FAILURE, AFTER_SUCCESS] = [1e-4, 30, 0.1];

/** The state of least cost that `iterations` steps from `start` reach. If no step can be solved, that is `start`. */
export function minimise<State>(problem: LeastSquaresProblem<State>, start: State, iterations: number): State {
  const { system, linearise, move, cost, settled } = problem;
  let state = start;
  let damping = 0;
  for (let iteration = 0; iteration < iterations; iteration++) {
    system.clear();
    linearise(state, system, iteration);
    if (damping > 0) system.damp(damping);
    const step = system.solve();
    if (step?.every(Number.isFinite)) {
      const next = move(state, step);
      const gain = cost ? 1 - cost(next) / (cost(state) + Number.MIN_VALUE) : 1;
      if (gain >= 0) [state, damping] = [next, damping * AFTER_SUCCESS];
      if (Math.abs(gain) < LEAST_GAIN || settled?.(step, state)) break;
      if (gain >= 0) continue;
    } else if (!cost) break;
    damping = Math.max(damping * AFTER_FAILURE, FIRST_DAMPING);
  }
  return state;
}
