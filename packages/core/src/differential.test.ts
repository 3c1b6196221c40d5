import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { differentialMotion, type DifferentialModel } from './differential.ts';
import { distance, type Point } from './geometry.ts';
import { READOUT_DIRECTIONS } from './readout.ts';
import { createGrid } from './vector-grid.ts';

const size = { width: 1280, height: 720 };
const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
const points = fc.record({ x: between(0, 1279), y: between(0, 719) });
const models = fc.record({
  size: fc.constant(size),
  readout: fc.record({
    ratio: between(0, 1),
    direction: fc.constantFrom(...READOUT_DIRECTIONS),
    source: fc.constant('given' as const),
  }),
  homography: fc.array(between(-0.03, 0.03), { minLength: 8, maxLength: 8 }).map((h) => Float64Array.from(h)),
  acceleration: between(-0.6, 2),
});

/** The paper's equations, written out as printed. */
function paper({ readout: { ratio, direction }, homography: h, acceleration: k }: DifferentialModel) {
  const scanline = ({ x, y }: Point) =>
    ({ down: (y + 0.5) / 720, up: (719.5 - y) / 720, right: (x + 0.5) / 1280, left: (1279.5 - x) / 1280 })[direction];
  const beta = (t: number) => (t + (k * t * t) / 2) * (2 / (2 + k));
  return {
    beta,
    beta1: (point: Point) => beta(ratio * scanline(point)),
    beta2: (point: Point) => beta(1 + ratio * scanline(point)),
    move(point: Point, share: number) {
      const [x, y] = [(point.x - 639.5) / 640, (point.y - 359.5) / 640];
      const [a, b, c] = [h[0] * x + h[1] * y + h[2], h[3] * x + h[4] * y + h[5], h[6] * x + h[7] * y];
      return { x: point.x + 640 * share * (a - x * c), y: point.y + 640 * share * (b - y * c) };
    },
  };
}

describe('differentialMotion', () => {
  test('the frame-to-frame map satisfies the flow equation', () => {
    fc.assert(
      fc.property(models, points, (model, x1) => {
        const { beta1, beta2, move } = paper(model);
        const x2 = differentialMotion(model).warp.forward(x1);
        expect(distance(x2, move(x1, beta2(x2) - beta1(x1)))).toBeLessThan(1e-8);
      }),
    );
  });

  test('the rectifying maps satisfy theirs, for either frame and either scanline', () => {
    fc.assert(
      fc.property(models, points, (model, rectified) => {
        const { beta, beta1, beta2, move } = paper(model);
        const { rectifyingWarp } = differentialMotion(model);
        const x1 = rectifyingWarp('from', 'first').inverse(rectified);
        const x2 = rectifyingWarp('to', 'middle').inverse(rectified);
        expect(distance(x1, move(rectified, beta1(x1)))).toBeLessThan(1e-8);
        expect(distance(x2, move(rectified, beta2(x2) - beta(1 + model.readout.ratio / 2)))).toBeLessThan(1e-8);
      }),
    );
  });

  test('each map and its inverse agree, with a field and without', () => {
    const ripple = createGrid(size, 20, ({ x, y }) => ({ x: 4 * Math.sin(y / 90), y: 3 * Math.cos(x / 70) }));
    fc.assert(
      fc.property(models, fc.constantFrom(undefined, ripple), points, (model, localFlow, point) => {
        const { warp, rectifyingWarp } = differentialMotion({ ...model, localFlow });
        for (const { forward, inverse } of [warp, rectifyingWarp('from', 'middle'), rectifyingWarp('to', 'first')]) {
          expect(distance(inverse(forward(point)), point)).toBeLessThan(1e-3);
          expect(distance(forward(inverse(point)), point)).toBeLessThan(1e-3);
        }
      }),
    );
  });

  test('a local flow follows its scene point into the second frame', () => {
    const { warp, rectifyingWarp } = differentialMotion({
      size,
      readout: { ratio: 1, direction: 'down', source: 'given' },
      homography: Float64Array.of(0, 0, 0.25, 0, 0, 0, 0, 0),
      acceleration: 0,
      localFlow: createGrid(size, 20, ({ x }) => ({ x: x > 300 && x < 420 ? 20 : 0, y: 0 })),
    });
    const point = { x: 360, y: 89.5 };
    const first = rectifyingWarp('from', 'middle').forward(point);
    const second = rectifyingWarp('to', 'middle').forward(warp.forward(point));
    expect(first.x).toBeCloseTo(360 + 180 * 0.375, 2);
    expect(second.x).toBeCloseTo(first.x + 180, 2);
  });
});
