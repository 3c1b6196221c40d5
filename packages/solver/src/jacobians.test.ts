import { expect, test } from '@jest/globals';
import { toFlowSamples } from '@rollstitch/core/internal';
import { Dlt, type LeastSquaresProblem } from '@rollstitch/math';
import { simulateMatches } from '@rollstitch/simulator';
import { constAccProblem } from './differential-fit.ts';
import { reprojectionProblem } from './gs-disc.ts';
import { SIZE } from './pairs.fixture.ts';

const { matches, readout } = simulateMatches({ count: 3, acceleration: 0.5, noisePx: 5 });
const ALL = Int32Array.of(0, 1, 2);

/** −Jᵀr is minus half the gradient of the cost, which central differences give without any Jacobian. */
function expectGradient<State>(problem: LeastSquaresProblem<State>, state: State, cost = problem.cost!) {
  const { system, linearise, move } = problem;
  linearise(state, system, 0);
  const largest = Math.max(...system.rightSide.map(Math.abs));
  system.rightSide.forEach((value, i) => {
    const [below, above] = [-1e-6, 1e-6].map((nudge) =>
      cost(move(state, new Float64Array(system.size).with(i, nudge))),
    );
    expect(Math.abs(value - (below - above) / 4e-6)).toBeLessThan(1e-6 * largest);
  });
}

test('the rolling-shutter differential homography, with its prior', () => {
  const h = Float64Array.of(0.01, -0.02, 0.05, 0.02, 0.01, -0.03, 0.01, 0.02);
  const problem = constAccProblem(toFlowSamples(matches, SIZE, readout), ALL, 0.01);
  const move: typeof problem.move = ({ h, k }, step) => {
    const share = k / (2 + k) + step[8];
    return { h: h.map((entry, i) => entry + step[i]), k: (2 * share) / (1 - share) };
  };
  expectGradient({ ...problem, move }, { h, k: -0.7 });
});

test('the discrete homography', () => {
  const dlt = new Dlt(matches);
  const cost = (h: Float64Array) =>
    ALL.reduce((sum, i) => {
      const [x, y, u, v] = dlt.coordinates.subarray(4 * i);
      const [a, b, c] = [0, 3, 6].map((row) => h[row] * x + h[row + 1] * y + h[row + 2]);
      return sum + (a / c - u) ** 2 + (b / c - v) ** 2;
    }, 0);
  expectGradient(reprojectionProblem(dlt, ALL), Float64Array.of(0.9, 0.1, 0.2, -0.1, 1.1, 0, 0.05, -0.1, 1), cost);
});
