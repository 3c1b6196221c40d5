import { clamp } from '@rollstitch/core';
import { createRandom } from '@rollstitch/math';
import fc from 'fast-check';
import { withKernel } from './kernel.ts';
import { buildPyramid } from './pyramid.ts';
import { paint } from './scene.fixture.ts';

function filter(sample, width, height, taps, step) {
  const values = Array.from({ length: width * height }, (_, i) => {
    const [x, y] = [step * (i % width) - 1, step * Math.floor(i / width) - 1];
    return taps.reduce((sum, a, j) => taps.reduce((inner, b, k) => inner + a * b * sample(x + k, y + j), sum), 0);
  });
  return (x, y) => values[clamp(y, 0, height - 1) * width + clamp(x, 0, width - 1)];
}

test('each level, with its margin, equals a plain binomial filter of the one before', () => {
  const side = fc.integer({ min: 1, max: 80 });
  fc.assert(
    fc.property(side, side, fc.nat(), (width, height, seed) => {
      const random = createRandom(seed);
      const picture = paint(() => 400 * random() - 70, { width, height });
      let expected = (x, y) => picture.data[clamp(y, 0, height - 1) * width + clamp(x, 0, width - 1)];
      withKernel((kernel) =>
        buildPyramid(kernel, picture).levels.forEach((level, index) => {
          const [taps, step] = index === 0 ? [[1, 2, 1], 1] : [[1 / 8, 3 / 8, 3 / 8, 1 / 8], 2];
          const exact = filter(expected, level.width, level.height, taps, step);
          expected = (x, y) => Math.round(exact(x, y));
          const [origin, , , stride] = kernel.integers(level.address, 4);
          const samples = new Int16Array(kernel.bytes(0, 0).buffer);
          let wrong = 0;
          for (let y = -16; y < level.height + 16; y++) {
            for (let x = -16; x < level.width + 16; x++) {
              if (samples[(origin + y * stride) / 2 + x] !== expected(x, y)) wrong++;
            }
          }
          expect(wrong).toBe(0);
        }),
      );
    }),
    { numRuns: 30 },
  );
});
