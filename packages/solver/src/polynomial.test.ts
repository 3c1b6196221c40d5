import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { rootsBetween } from './polynomial.ts';

test('rootsBetween finds the roots that a polynomial was made from', () => {
  fc.assert(
    fc.property(fc.uniqueArray(fc.integer({ min: -60, max: 60 }), { maxLength: 4 }), (tenths) => {
      const roots = tenths.map((tenth) => tenth / 10).sort((a, b) => a - b);
      const polynomial = roots.reduce((p, root) => [...p, 0].map((c, i) => (p[i - 1] ?? 0) - root * c), [1]);
      const expected = roots.filter((root) => Math.abs(root) < 4.05).map((root) => expect.closeTo(root, 8));
      expect(rootsBetween(polynomial, -4.05, 4.05)).toEqual(expected);
    }),
  );
});

test('rootsBetween finds none in zero, or in x² + 1', () => {
  expect(rootsBetween([0, 0, 0], -1, 1)).toEqual([]);
  expect(rootsBetween([1, 0, 1], -9, 9)).toEqual([]);
});
