import fc from 'fast-check';
import { coveringKnots, splineWeights } from './spline.ts';

const knots = coveringKnots(2, 7, 0.5);

function evaluate(controlAt, time) {
  const weights = new Float64Array(4);
  const first = splineWeights(knots, time, weights);
  expect(first + 3).toBeLessThan(knots.count);
  return weights.reduce((sum, weight, k) => sum + weight * controlAt(knots.start + (first + k - 1) * knots.spacing), 0);
}

test('controls on a line give that line, beyond the knots too', () => {
  fc.assert(
    fc.property(fc.double({ min: -5, max: 15, noNaN: true }), (time) => {
      expect(evaluate((t) => 3 * t - 1, time)).toBeCloseTo(3 * time - 1, 9);
    }),
  );
});

test('controls on a parabola give it, raised by a third of the squared spacing', () => {
  for (const time of [2, 3.3, 6.99]) expect(evaluate((t) => t * t, time)).toBeCloseTo(time ** 2 + 0.25 / 3, 9);
});
