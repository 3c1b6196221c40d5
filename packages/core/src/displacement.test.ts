import { expect, test } from '@jest/globals';
import { displacementWarp } from './displacement.ts';
import { distance } from './geometry.ts';

const row = Array.from({ length: 200 }, (_, x) => ({ x, y: 10 }));

test('displacementWarp inverts a smooth displacement', () => {
  const { forward, inverse } = displacementWarp(({ x, y }) => ({ x: 100 + 8 * Math.sin(x / 10), y: x / 9 - y / 5 }));
  for (const point of row) expect(distance(inverse(forward(point)), point)).toBeLessThan(1e-3);
});

test('displacementWarp leaves no hole where the picture tears', () => {
  const { forward, inverse } = displacementWarp(({ x }) => ({ x: x < 100 ? -5 : 5, y: 0 }));
  for (const point of row) expect(distance(forward(inverse(point)), point)).toBeLessThanOrEqual(10);
});
