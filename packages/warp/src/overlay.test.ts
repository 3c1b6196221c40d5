import { createGrey, toYuv } from '@rollstitch/core';
import { redGreenOverlay } from './overlay.ts';
import { paint, pixelAt } from './scene.fixture.ts';

const SIZE = { width: 4, height: 2 };

test('agreement is yellow whatever the format, and disagreement red or green', () => {
  const first = paint(SIZE, (x) => Array(3).fill(x < 2 ? 255 : 0));
  const second = toYuv(
    paint(SIZE, (x) => Array(3).fill(x % 2 ? 0 : 255)),
    { matrix: 'bt709', fullRange: false },
  );
  const overlay = redGreenOverlay(first, second);
  expect([0, 1, 2, 3].map((x) => pixelAt(overlay, x, 0).join())).toEqual([
    '255,255,0,255',
    '255,0,0,255',
    '0,255,0,255',
    '0,0,0,255',
  ]);
});

test('pictures of different sizes are refused', () => {
  expect(() => redGreenOverlay(createGrey(SIZE), createGrey({ width: 2, height: 4 }))).toThrow('4×2');
});
