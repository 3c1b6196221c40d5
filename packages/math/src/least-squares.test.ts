import fc from 'fast-check';
import { minimise } from './least-squares.ts';
import { cauchyLoss, gemanMcClureLoss, huberLoss } from './losses.ts';
import { NormalEquations } from './normal-equations.ts';

test.each([huberLoss, cauchyLoss, gemanMcClureLoss])('the weight of %p is the derivative of its cost', (create) => {
  fc.assert(
    fc.property(
      fc.double({ min: 0.1, max: 5, noNaN: true }),
      fc.double({ min: 0.01, max: 50, noNaN: true }),
      (scale, s) => {
        const { cost, weight } = create(scale);
        expect(weight(s)).toBeCloseTo((cost(s + 1e-6) - cost(s - 1e-6)) / 2e-6, 4);
      },
    ),
  );
});

test('reweighting finds the level of values among outliers', () => {
  const values = [3, 3.01, 2.99, 3, 40, 55];
  const { weight } = gemanMcClureLoss(1);
  const linearise = (level, system) =>
    values.forEach((v) => system.addEquation([0], [1], v - level, weight((v - level) ** 2)));
  const problem = { system: new NormalEquations(1), linearise, move: (level, [step]) => level + step };
  expect(minimise(problem, 6, 10)).toBeCloseTo(3, 3);
});

test('damping reaches the root of atan, from where plain Gauss-Newton runs away', () => {
  const problem = {
    system: new NormalEquations(1),
    linearise: (x, system) => system.addEquation([0], [1 / (1 + x * x)], -Math.atan(x)),
    move: (x, [step]) => x + step,
  };
  expect(Math.abs(minimise(problem, 3, 4))).toBeGreaterThan(100);
  expect(minimise({ ...problem, cost: (x) => Math.atan(x) ** 2 }, 3, 40)).toBeCloseTo(0, 6);
});

test('the variance of a mean of n values is 1/n', () => {
  const system = new NormalEquations(1);
  for (let i = 0; i < 8; i++) system.addEquation([0], [1], i);
  system.solve();
  expect(system.varianceOf(0)).toBeCloseTo(1 / 8, 12);
});
