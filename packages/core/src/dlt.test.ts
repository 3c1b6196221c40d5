import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { fitHomography } from './dlt.ts';
import { distance, outlineOf } from './geometry.ts';
import { Matches } from './matches.ts';
import { homographyWarp } from './homography.ts';

const around = (centre: number, reach: number) => fc.double({ min: centre - reach, max: centre + reach, noNaN: true });

test('fitHomography recovers a homography from the corners of a picture', () => {
  const entries = [around(1, 0.3), around(0, 0.3), around(0, 5000), around(0, 0.3), around(1, 0.3), around(0, 5000)];
  fc.assert(
    fc.property(fc.tuple(...entries, around(0, 1e-5), around(0, 1e-5)), (h) => {
      const truth = homographyWarp([...h, 1]).forward;
      const matches = outlineOf({ width: 4000, height: 3000 }, 1).map(({ x, y }) => {
        const { x: x2, y: y2 } = truth({ x, y });
        return { x1: x, y1: y, x2, y2 };
      });
      const found = homographyWarp(fitHomography(Matches.from(matches))!).forward;
      expect(distance(found({ x: 900, y: 2100 }), truth({ x: 900, y: 2100 }))).toBeLessThan(1e-6);
    }),
  );
});

test('fitHomography gives nothing for too few matches, or for ones that are not numbers', () => {
  expect(fitHomography(new Matches(Float64Array.from({ length: 12 }, (_, i) => i * i)))).toBeUndefined();
  expect(fitHomography(new Matches(new Float64Array(40).fill(NaN)))).toBeUndefined();
});
