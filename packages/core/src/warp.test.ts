import fc from 'fast-check';
import { distance } from './geometry.ts';
import { multiply, rotationMatrix, transform } from '@rollstitch/math';
import { homographyWarp } from './homography.ts';
import { createGrid, sampleGrid } from './vector-grid.ts';
import { composeWarps, invertMap, invertWarp, resizeWarp, scaleWarp } from './warp.ts';

const within = (limit) => fc.double({ min: -limit, max: limit, noNaN: true });
const points = fc.record({ x: fc.integer({ min: 0, max: 639 }), y: fc.integer({ min: 0, max: 359 }) });
const turn = (angles) =>
  homographyWarp(
    multiply([500, 0, 319.5, 0, 500, 179.5, 0, 0, 1], rotationMatrix(angles), [1, 0, -319.5, 0, 1, -179.5, 0, 0, 500]),
  );

test('composed warps apply in turn, and invert', () => {
  const warp = composeWarps(scaleWarp(2), scaleWarp(1, { x: 3, y: 0 }));
  expect(warp.forward({ x: 1, y: 1 })).toEqual({ x: 5, y: 2 });
  expect(invertWarp(warp).forward({ x: 5, y: 2 })).toEqual({ x: 1, y: 1 });
});

test('resizing keeps the outer edge in place', () => {
  expect(resizeWarp(1 / 4).forward({ x: -0.5, y: 11.5 })).toEqual({ x: -0.5, y: 2.5 });
});

test("Newton's inverse agrees with the exact one", () => {
  fc.assert(
    fc.property(fc.tuple(within(0.2), within(0.2), within(0.5)), points, (angles, point) => {
      const { forward, inverse } = turn(angles);
      expect(distance(invertMap(forward)(point), inverse(point))).toBeLessThan(1e-3);
    }),
  );
});

test('a point behind the camera goes nowhere', () => {
  expect(turn([0, 3, 0]).forward({ x: 320, y: 180 }).x).toBeNaN();
});

test('a quarter turn about z takes x to y', () => {
  transform(rotationMatrix([0, 0, Math.PI / 2]), [1, 0, 0]).forEach((v, i) => expect(v).toBeCloseTo([0, 1, 0][i]));
});

test('a grid reproduces a linear field, and continues its edge', () => {
  const grid = createGrid({ width: 641, height: 361 }, 40, ({ x, y }) => ({ x: x + 2 * y, y: -x }));
  fc.assert(fc.property(points, (p) => distance(sampleGrid(grid, p), { x: p.x + 2 * p.y, y: -p.x }) < 1e-6));
  expect(sampleGrid(grid, { x: 900, y: -7 })).toEqual({ x: 640, y: -640 });
});
