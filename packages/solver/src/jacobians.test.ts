import { expect, test } from '@jest/globals';
import { toFlowSamples } from '@rollstitch/core/internal';
import { Dlt, type LeastSquaresProblem } from '@rollstitch/math';
import { simulateMatches } from '@rollstitch/simulator';
import { fitConstAcc, fitLinear, flowError } from './differential-fit.ts';
import { reprojectionProblem } from './gs-disc.ts';
import { SIZE } from './pairs.fixture.ts';

const { matches } = simulateMatches({ count: 3, acceleration: 0.5, noisePx: 5 });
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

test.each([-0.7, 0, 0.5, 3])(
  'no nudge of h or k lowers the error that is left at an acceleration of %d',
  (acceleration) => {
    const noisy = simulateMatches({ count: 60, acceleration, noisePx: 1 });
    const samples = toFlowSamples(noisy.matches, SIZE, noisy.readout);
    const indices = Int32Array.from(samples.x.keys());
    const cost = (model) =>
      indices.reduce((sum, i) => sum + flowError(samples, i, model).x ** 2 + flowError(samples, i, model).y ** 2, 0);
    const { h, k } = fitConstAcc(samples, indices, false);
    for (const nudge of [-1e-6, 1e-6]) {
      h.forEach((entry, i) => expect(cost({ h: h.with(i, entry + nudge), k })).toBeGreaterThan(cost({ h, k })));
      expect(cost(fitLinear(samples, indices, k + 100 * nudge))).toBeGreaterThan(cost({ h, k }));
    }
  },
);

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
