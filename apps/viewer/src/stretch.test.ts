import { flatStretch } from './stretch.ts';

/** A sweep of a tenth of a radian a frame, on a canvas that starts again after a full circle. */
const sweep = (frameCount: number) => ({
  projection: { kind: 'cylindrical', radiusPx: 100, horizonY: 0, wraps: true } as const,
  anchors: new Map(
    Array.from({ length: frameCount }, (_, i) => [
      i,
      { x: (10.1 * i + 300) % (200 * Math.PI), y: 0, step: { x: 1, y: 0 } },
    ]),
  ),
});

test('a narrow sweep needs no stretch', () => expect(flatStretch(sweep(11), 2)).toBeUndefined());

test('a stretch runs across the edge of the canvas, and neighbours share it', () => {
  expect(flatStretch(sweep(70), 30)).toEqual({ first: 24, last: 35 });
  expect(flatStretch(sweep(70), 29)).toEqual({ first: 24, last: 35 });
  expect(flatStretch(sweep(70), 0)).toEqual({ first: 0, last: 5 });
});

test('after a slow start, the middle frame stays within reach of both ends', () => {
  const xOf = (i: number) => (i < 100 ? 0.2 * i : 20 + 2 * (i - 100));
  const anchors = new Map(Array.from({ length: 200 }, (_, i) => [i, { x: xOf(i), y: 0, step: { x: 1, y: 0 } }]));
  const { first, last } = flatStretch({ ...sweep(0), anchors }, 120)!;
  expect([first < 120, last > 120]).toEqual([true, true]);
  expect(xOf(last) - xOf((first + last) >> 1)).toBeLessThan(70);
});
