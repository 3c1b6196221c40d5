import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { fitHomography } from './dlt.ts';
import { transform, type Matrix3 } from './matrix3.ts';

const around = (centre: number, reach: number) => fc.double({ min: centre - reach, max: centre + reach, noNaN: true });

function project(h: Matrix3, x: number, y: number) {
  const [u, v, depth] = transform(h, [x, y, 1]);
  return [u / depth, v / depth];
}

test('fitHomography recovers a homography from the corners of a picture', () => {
  const entries = [around(1, 0.3), around(0, 0.3), around(0, 5000), around(0, 0.3), around(1, 0.3), around(0, 5000)];
  fc.assert(
    fc.property(fc.tuple(...entries, around(0, 1e-5), around(0, 1e-5)), (h) => {
      const truth = [...h, 1];
      const coordinates = [0, 3999].flatMap((x) => [0, 2999].flatMap((y) => [x, y, ...project(truth, x, y)]));
      const found = project(fitHomography({ coordinates })!, 900, 2100);
      expect(found).toEqual(project(truth, 900, 2100).map((value) => expect.closeTo(value, 6)));
    }),
  );
});

test('fitHomography gives nothing for too few matches, or for ones that are not numbers', () => {
  expect(fitHomography({ coordinates: Array.from({ length: 12 }, (_, i) => i * i) })).toBeUndefined();
  expect(fitHomography({ coordinates: new Float64Array(40).fill(NaN) })).toBeUndefined();
});
