import { createRandom } from '@rollstitch/math';
import { fitDisplacement } from './displacement-field.ts';
import { distance, Matches, type PointMap, type Size } from './index.ts';

const MEMBRANE = { degree: 1, spans: 16, moving: 1e-6, stretching: 1e-3, bending: 0 } as const;
const PLATE = { degree: 3, spans: 6, moving: 1e-6, stretching: 1e-6, bending: 1e-3 } as const;
const WIDE = { width: 320, height: 180 };
const TALL = { width: 180, height: 320 };

function matchesOf(displacement: PointMap, { width, height }: Size, count: number) {
  const random = createRandom(1);
  const points = Array.from({ length: count }, () => ({ x: (width - 1) * random(), y: (height - 1) * random() }));
  return Matches.from(
    points.map((p) => ({ x1: p.x, y1: p.y, x2: p.x + displacement(p).x, y2: p.y + displacement(p).y })),
  );
}

test.each([
  [MEMBRANE, WIDE],
  [MEMBRANE, TALL],
  [{ ...MEMBRANE, bending: 1e-3 }, WIDE],
  [PLATE, WIDE],
  [PLATE, TALL],
])('recovers a smooth displacement between its matches: %j on %j', (stiffness, size) => {
  const truth: PointMap = ({ x, y }) => ({ x: 3 * Math.sin(y / 70) + x / 50, y: 2 * Math.cos(x / 90) });
  const field = fitDisplacement(matchesOf(truth, size, 1500), size, stiffness);
  for (let k = 10; k < 170; k += 7) {
    const point = { x: k, y: 175 - k };
    expect(distance(field(point), truth(point))).toBeLessThan(0.05);
  }
});

test('sinks to zero far from any match', () => {
  const matches = matchesOf(() => ({ x: 4, y: 0 }), { width: 40, height: 180 }, 100);
  const field = fitDisplacement(matches, WIDE, { ...MEMBRANE, moving: 0.01, stretching: 0.1 });
  expect(field({ x: 20, y: 90 }).x).toBeCloseTo(4, 0);
  expect(field({ x: 310, y: 90 }).x).toBeCloseTo(0, 0);
});

test('is zero when nothing determines it', () => {
  expect(fitDisplacement(new Matches(), WIDE, { ...PLATE, moving: 0 })({ x: 5, y: 5 })).toEqual({ x: 0, y: 0 });
});
