import { scaleWarp } from '@rollstitch/core';
import { paint, shoot, worstError } from '../scene.fixture.ts';
import { Sources, shrinkToCanvas } from './source.ts';

const SIZE = { width: 40, height: 30 };

test('only as many pictures are kept as fit the budget', async () => {
  const { placements, loads } = shoot(SIZE, Array(4).fill({ x: 0, y: 0 }));
  const sources = new Sources(new AbortController().signal, 2 * 4 * 40 * 30);
  for (const placement of placements) await sources.borrow(placement);
  for (const placement of placements) await sources.take(placement);
  expect(loads).toEqual([0, 1, 2, 3, 2, 3]);
});

test('a picture shrunk by a fraction keeps a ramp in place', () => {
  const [frame] = shoot(SIZE, [{ x: 0, y: 0 }]).frames;
  const small = shrinkToCanvas(
    paint(SIZE, (x, y) => [6 * x, 8 * y, 50]),
    { frame, warp: scaleWarp(0.399) },
  );
  expect([small.width, small.height]).toEqual([16, 12]);
  expect(worstError(small, (x, y) => [6 * (2.5 * x + 0.75), 8 * (2.5 * y + 0.75), 50])).toBeLessThan(1);
});
