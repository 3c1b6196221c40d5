import { createGrey, createRgba, Matches, mean, NOWHERE, scaleWarp } from '@rollstitch/core';
import { createRandom } from '@rollstitch/math';
import fc from 'fast-check';
import { nccRmse, psnr, reprojectionErrors, ssim } from './metrics.ts';

const fill = (picture, levelAt) => ({ ...picture, data: picture.data.map((_, i) => levelAt(i)) });
const greyAsRgba = (grey) => fill(createRgba(grey), (i) => (i % 4 === 3 ? 255 : grey.data[i >> 2]));
const sizes = (min) => fc.record({ width: fc.integer({ min, max: 30 }), height: fc.integer({ min, max: 20 }) });

/** The samples of every square window that fits into a picture. */
function windowsOf({ width, height, data }, side) {
  const corners = [...data.keys()].filter((i) => (i % width) + side <= width && Math.floor(i / width) + side <= height);
  return corners.map((i) =>
    Array.from({ length: side * side }, (_, k) => data[i + Math.floor(k / side) * width + (k % side)]),
  );
}

function moments(a, b, weights) {
  const expectation = (valueAt) => weights.reduce((sum, weight, i) => sum + weight * valueAt(i), 0);
  const [meanA, meanB] = [expectation((i) => a[i]), expectation((i) => b[i])];
  const [aa, bb] = [expectation((i) => (a[i] - meanA) ** 2), expectation((i) => (b[i] - meanB) ** 2)];
  return { meanA, meanB, aa, bb, ab: expectation((i) => (a[i] - meanA) * (b[i] - meanB)) };
}

test('reprojection errors are distances, and infinite where the warp is undefined', () => {
  const matches = Matches.from([{ x1: 1, y1: 1, x2: 5, y2: 6 }]);
  expect([...reprojectionErrors(scaleWarp(2), matches)]).toEqual([5]);
  expect([...reprojectionErrors({ forward: () => NOWHERE }, matches)]).toEqual([Infinity]);
});

describe('nccRmse', () => {
  const blank = createGrey({ width: 20, height: 10 });
  const everywhere = fill(blank, () => 255);
  const texture = fill(blank, (i) => (i * 37) % 100);

  test('runs from 0, whatever the gain and offset, through 1 for a constant picture, to 2 for a negative', () => {
    const errorOf = (levelOf) =>
      nccRmse(
        fill(blank, (i) => levelOf(texture.data[i])),
        texture,
        everywhere,
      );
    expect(errorOf((level) => 2 * level + 30)).toBeCloseTo(0, 5);
    expect(errorOf(() => 80)).toBe(1);
    expect(errorOf((level) => 255 - level)).toBeCloseTo(2, 5);
  });

  test('is NaN without a textured window in the overlap', () => {
    expect([nccRmse(texture, blank, everywhere), nccRmse(texture, texture, blank)]).toEqual([NaN, NaN]);
  });

  test('agrees with a plain reference', () => {
    fc.assert(
      fc.property(sizes(6), fc.integer(), (size, seed) => {
        const random = createRandom(seed);
        const reference = fill(createGrey(size), (i) => 100 + (i % size.width < 4 ? 4 : 150) * random());
        const warped = fill(reference, (i) => reference.data[i] - 90 * random());
        const overlap = fill(reference, (i) => (i < 3 * size.width || random() < 0.97 ? 255 : 0));
        const [a, b, covered] = [warped, reference, overlap].map((picture) => windowsOf(picture, 3));
        const squares = a
          .map((window, i) => moments(window, b[i], Array(9).fill(1 / 9)))
          .filter(({ bb }, i) => bb > 4 - 1e-9 && covered[i].every(Boolean))
          .map(({ aa, bb, ab }) => (1 - ab / Math.sqrt(aa * bb)) ** 2);
        expect(nccRmse(warped, reference, overlap)).toBeCloseTo(Math.sqrt(mean(squares)), 5);
      }),
      { numRuns: 40 },
    );
  });
});

test('psnr agrees with a plain reference, and ignores alpha', () => {
  fc.assert(
    fc.property(sizes(1), fc.integer(), (size, seed) => {
      const random = createRandom(seed);
      const [a, b] = [0, 1].map(() => fill(createRgba(size), () => 256 * random()));
      const squares = [...a.data].map((level, i) => (level - b.data[i]) ** 2).filter((_, i) => i % 4 < 3);
      expect(psnr(a, b)).toBeCloseTo(10 * Math.log10(255 ** 2 / mean(squares)), 9);
      expect(psnr(a, a)).toBe(Infinity);
    }),
    { numRuns: 40 },
  );
});

test('ssim agrees with a plain reference', () => {
  const bell = Array.from({ length: 121 }, (_, k) =>
    Math.exp(-(((k % 11) - 5) ** 2 + (Math.floor(k / 11) - 5) ** 2) / 4.5),
  );
  const weights = bell.map((weight) => weight / (121 * mean(bell)));
  const [c1, c2] = [2.55 ** 2, 7.65 ** 2];
  fc.assert(
    fc.property(sizes(11), fc.integer(), (size, seed) => {
      const random = createRandom(seed);
      const first = fill(createGrey(size), () => 60 * random());
      const second = fill(first, (i) => first.data[i] + 40 * random());
      const [a, b] = [windowsOf(first, 11), windowsOf(second, 11)];
      const similarities = a
        .map((window, i) => moments(window, b[i], weights))
        .map(
          ({ meanA, meanB, aa, bb, ab }) =>
            ((2 * meanA * meanB + c1) * (2 * ab + c2)) / ((meanA ** 2 + meanB ** 2 + c1) * (aa + bb + c2)),
        );
      expect(ssim(greyAsRgba(first), greyAsRgba(second))).toBeCloseTo(mean(similarities), 4);
    }),
    { numRuns: 15 },
  );
});

test('pictures of different sizes are refused', () => {
  expect(() => psnr(createRgba({ width: 4, height: 2 }), createRgba({ width: 2, height: 4 }))).toThrow('2×4');
});
