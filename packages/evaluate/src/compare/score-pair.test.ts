import { createFrames, createRgba, scaleWarp, Matches } from '@rollstitch/core';
import { scorePair } from './score-pair.ts';

test('large, turned frames are scored and drawn upright at a smaller size', async () => {
  const size = { width: 1400, height: 60 };
  const stripes = (index) => {
    const picture = createRgba(size);
    const level = (x) => 128 + 100 * Math.sin((x - 8 * index) / 5);
    return { ...picture, data: picture.data.map((_, i) => (i % 4 === 3 ? 255 : level((i >> 2) % size.width))) };
  };
  const [from, to] = createFrames({ name: 'stripes', frameCount: 2, ...size }, stripes).map((frame) => ({
    ...frame,
    orientation: 6,
  }));
  const matches = Matches.from([{ x1: 10, y1: 10, x2: 18, y2: 10 }]);
  const shifted = (x) =>
    scorePair({ from, to, matches, fit: { ok: true, motion: { warp: scaleWarp(1, { x, y: 0 }) }, inliers: matches } });

  const [right, wrong] = [await shifted(8), await shifted(-8)];
  expect(right).toMatchObject({ errorPx: 0, overlay: { width: 30, height: 700 } });
  expect(right.nccRmse).toBeLessThan(0.001);
  expect(wrong.errorPx).toBe(16);
  expect(wrong.nccRmse).toBeGreaterThan(1.5);
  const middle = 4 * (350 * 30 + 15);
  expect([...right.overlay.data.subarray(middle, middle + 3)]).toEqual([
    right.blend.data[middle],
    right.blend.data[middle],
    0,
  ]);
});

test('a failed fit gives its reason', async () => {
  expect(await scorePair({ fit: { ok: false, reason: 'no' } })).toEqual({ ok: false, reason: 'no' });
});
