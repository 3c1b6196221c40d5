import fc from 'fast-check';
import { NormalEquations } from './normal-equations.ts';
import { createRandom, gaussian } from './random.ts';

test('a band with dense unknowns last recovers the values that made its equations', () => {
  fc.assert(
    fc.property(fc.integer({ min: 4, max: 40 }), fc.integer(), (banded, seed) => {
      const random = createRandom(seed);
      const truth = Array.from({ length: banded + 2 }, () => gaussian(random));
      const equations = new NormalEquations(truth.length, (row) => (row < banded ? row - 2 : 0));
      for (let i = 0; i < 6 * banded; i++) {
        const first = i % (banded - 2);
        const unknowns = [banded + 1, first + 2, first, first + 1, banded];
        const coefficients = unknowns.map(() => gaussian(random));
        const target = unknowns.reduce((sum, unknown, k) => sum + coefficients[k] * truth[unknown], 0);
        equations.addEquation(unknowns, coefficients, target, 0.5 + random());
      }
      equations.solve()!.forEach((value, i) => expect(value).toBeCloseTo(truth[i], 8));
    }),
  );
});

test('conflicting equations meet at their weighted mean', () => {
  const equations = new NormalEquations(1);
  equations.addEquation([0], [1], 0, 1);
  equations.addEquation([0], [1], 8, 3);
  expect(equations.solve()![0]).toBeCloseTo(6);
});

test('the factor serves another right side', () => {
  const equations = new NormalEquations(2);
  equations.addEquation([0, 1], [1, 1], 0);
  equations.addEquation([1], [2], 0);
  equations.solve();
  // The matrix is [[1, 1], [1, 5]].
  expect([...equations.solveAgain(Float64Array.of(1, -7))]).toEqual([3, -2]);
});

test('an undetermined system has no solution', () => {
  const equations = new NormalEquations(2);
  equations.addEquation([0, 1], [1, -1], 3);
  expect(equations.solve()).toBeUndefined();
});
