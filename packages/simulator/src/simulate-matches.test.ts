import { distance, mean } from '@rollstitch/core';
import { contains } from '@rollstitch/core/internal';
import fc from 'fast-check';
import { simulateMatches } from './simulate-matches.ts';

const SIZE = { width: 1280, height: 720 };
const FOCAL_PX = 640 / Math.tan(Math.PI / 6);

function rayOf(x, y) {
  const ray = [x - 639.5, y - 359.5, FOCAL_PX];
  return ray.map((value) => value / Math.hypot(...ray));
}
const degreesBetween = (a, b) => (Math.acos(a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) * 180) / Math.PI;

test('a global shutter that only turns keeps the angle between any two points', () => {
  const [first, ...others] = simulateMatches({ translation: 0, readoutRatio: 0, rotationDegrees: 7 }).matches;
  expect(others).toHaveLength(99);
  for (const { x1, y1, x2, y2 } of others) {
    const before = degreesBetween(rayOf(first.x1, first.y1), rayOf(x1, y1));
    expect(degreesBetween(rayOf(first.x2, first.y2), rayOf(x2, y2))).toBeCloseTo(before, 6);
  }
});

test.each([-0.5, 0, 1])('at k = %d each point turns by the paper’s β between its two scanlines', (k) => {
  const scene = { translation: 0, rotationDegrees: 0.01, seed: 3 };
  const global = simulateMatches({ ...scene, readoutRatio: 0 });
  const beta = (t) => ((t + (k * t * t) / 2) * 2) / (2 + k);
  for (const { x1, y1, x2, y2 } of simulateMatches({ ...scene, readoutRatio: 0.7, acceleration: k }).matches) {
    const point = { x: x1, y: y1 };
    const share = distance(point, { x: x2, y: y2 }) / distance(point, global.transfer(point));
    expect(share).toBeCloseTo(beta(1 + (0.7 * (y2 + 0.5)) / 720) - beta((0.7 * (y1 + 0.5)) / 720), 3);
  }
});

test('rectifying moves every scanline but the reference', () => {
  const { rectified } = simulateMatches({ seed: 1 });
  const moved = (y, reference) => distance({ x: 300, y }, rectified({ x: 300, y }, reference));
  expect(moved(-0.5, 'first')).toBeLessThan(1e-6);
  expect(moved(359.5, 'middle')).toBeLessThan(1e-6);
  expect(moved(700, 'first')).toBeGreaterThan(10);
});

test('noise and outliers come in the amounts asked for', () => {
  const { matches, exact } = simulateMatches({ count: 2000, noisePx: 2, outlierShare: 0.3 });
  const offsets = [...matches].map(({ x1, x2, y2 }, i) => ({
    noise: x1 - exact.at(i).x1,
    miss: Math.hypot(x2 - exact.at(i).x2, y2 - exact.at(i).y2),
  }));
  expect(Math.sqrt(mean(offsets.map(({ noise }) => noise ** 2)))).toBeCloseTo(2, 0.8);
  expect(offsets.filter(({ miss }) => miss > 12).length / 2000).toBeCloseTo(0.3, 2);
});

test('any scene gives the same matches again, all within both pictures and the region', () => {
  const region = { x: 400, y: 200, width: 300, height: 300 };
  const scenes = fc.record({
    seed: fc.integer(),
    rotationDegrees: fc.integer({ min: 0, max: 9 }),
    relief: fc.constantFrom(0, 0.1),
    readoutDirection: fc.constantFrom('down', 'up', 'left', 'right'),
  });
  fc.assert(
    fc.property(scenes, (scene) => {
      const { matches } = simulateMatches({ ...scene, region, count: 20 });
      expect(matches).toEqual(simulateMatches({ ...scene, region, count: 20 }).matches);
      expect(matches).toHaveLength(20);
      for (const { x1, y1, x2, y2 } of matches) {
        expect(contains(region, { x: x1 - region.x, y: y1 - region.y }) && contains(SIZE, { x: x2, y: y2 })).toBe(true);
      }
    }),
    { numRuns: 30 },
  );
});

test.each([{ acceleration: -2 }, { count: 1.5 }, { noisePx: NaN }, { readoutRatio: 2 }])('refuses %o', (options) => {
  expect(() => simulateMatches(options)).toThrow(Object.keys(options)[0]);
});
