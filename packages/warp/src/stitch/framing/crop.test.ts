import { createRandom } from '@rollstitch/math';
import fc from 'fast-check';
import { paint } from '../../scene.fixture.ts';
import { cleanRectangle, cropOf } from './crop.ts';

const mask = (width: number, height: number, covered: (x: number, y: number) => boolean) =>
  paint({ width, height }, (x, y) => [9, 9, 9, covered(x, y) ? 255 : 0]);

test('round any holes, the rectangle is clean and no clean one is both larger and as long', () => {
  fc.assert(
    fc.property(fc.integer(), (seed) => {
      const random = createRandom(seed);
      const holes = Array.from({ length: 3 }, () => [Math.floor(12 * random()), Math.floor(8 * random())]);
      const isClean = (x, y, width, height) =>
        !holes.some(([u, v]) => u >= x && u < x + width && v >= y && v < y + height);
      const found = cleanRectangle(
        mask(12, 8, (x, y) => isClean(x, y, 1, 1)),
        false,
      );
      fc.pre(found !== undefined);
      expect(isClean(found.x, found.y, found.width, found.height)).toBe(true);
      let largest = 0;
      for (let corner = 0; corner < 96; corner++) {
        const [x, y] = [corner % 12, Math.floor(corner / 12)];
        for (let width = found.width; x + width <= 12; width++) {
          for (let height = 1; y + height <= 8 && isClean(x, y, width, height); height++)
            largest = Math.max(largest, width * height);
        }
      }
      expect(found.width * found.height).toBe(largest);
    }),
  );
});

test('a slanted sweep keeps its length rather than its largest area', () => {
  const slanted = mask(400, 100, (x, y) => y >= x / 10 && y < x / 10 + 60);
  expect(cleanRectangle(slanted, false)!.width).toBeGreaterThanOrEqual(320);
});

test('a diagonal sweep, or nothing at all, has no rectangle worth keeping', () => {
  expect(
    cleanRectangle(
      mask(300, 200, (x, y) => Math.abs(y - (2 * x) / 3) < 20),
      false,
    ),
  ).toBeUndefined();
  expect(
    cleanRectangle(
      mask(30, 20, () => false),
      false,
    ),
  ).toBeUndefined();
});

test('a full circle keeps its width', () => {
  const notched = mask(100, 40, (x, y) => x > 2 || y >= 25);
  expect(cleanRectangle(notched, true)).toEqual({ x: 0, y: 25, width: 100, height: 15 });
});

test('a sphere is not cropped to the cap round its pole', () => {
  // A pixel is a degree, and the layout is twice as fine. A strip runs down from the rows that close the circle.
  const projection = { kind: 'spherical', radiusPx: 360 / Math.PI, horizonY: 180, wraps: true } as const;
  const layout = { width: 720, height: 200, projection, placements: [] };
  const closedTo = (row) => mask(360, 100, (x, y) => y < row || x < 40);
  expect(cropOf(closedTo(25), layout)).toBeUndefined();
  expect(cropOf(closedTo(70), layout)).toEqual({ x: 0, y: 0, width: 360, height: 70 });
});
