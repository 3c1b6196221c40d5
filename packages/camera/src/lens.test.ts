import { distance } from '@rollstitch/core';
import { rotationMatrix, transform } from '@rollstitch/math';
import fc from 'fast-check';
import { opticsOf, writeFlowMatrix } from './flow.ts';
import { project, unproject, USUAL_LENS } from './lens.ts';
import { orientationsOf } from './path.ts';
import { sensorWarp } from './sensor.ts';
import { poseWarp } from './warps.ts';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const lenses = fc
  .record({ focal: between(0.6, 4), d1: between(-0.6, 0.1), d2: between(-0.05, 0.02), x: between(-0.05, 0.05) })
  .map(({ focal, d1, d2, x }) => ({ ...USUAL_LENS, focal, distortion: [d1, d2], centre: { x, y: -x } }));
const points = fc.record({ x: between(-1, 1), y: between(-0.75, 0.75) });

test('project undoes unproject, past 180° too', () => {
  fc.assert(
    fc.property(lenses, points, between(1, 3), (lens, point, zoom) => {
      expect(distance(project(lens, unproject(lens, point, zoom), zoom), point)).toBeLessThan(1e-6);
    }),
  );
});

test('a pinhole sees nothing behind it, and a lens that folds nothing past its fold', () => {
  expect(project(USUAL_LENS, [0.1, 0, -1]).x).toBeNaN();
  expect(project(USUAL_LENS, [0, 0, 0]).x).toBeNaN();
  expect(project({ ...USUAL_LENS, distortion: [0.1] }, [5, 0, 1]).x).toBeNaN();
});

test('the flow matrix is the derivative of turning a ray', () => {
  const b = new Float64Array(16);
  fc.assert(
    fc.property(lenses, points, between(1, 3), (lens, point, zoom) => {
      writeFlowMatrix(opticsOf(lens), zoom, point.x, point.y, b);
      const turns = [
        [0, 1 / lens.focal, 0],
        [-1 / lens.focal, 0, 0],
        [0, 0, 1],
      ];
      turns.forEach((turn, k) => {
        const [before, after] = [-1e-3, 1e-3].map((step) =>
          project(lens, transform(rotationMatrix(turn.map((v) => step * v)), unproject(lens, point, zoom)), zoom),
        );
        expect((after.x - before.x) / 2e-3).toBeCloseTo(b[k], 2);
        expect((after.y - before.y) / 2e-3).toBeCloseTo(b[8 + k], 2);
      });
    }),
  );
});

test('a scene point keeps its direction as the orientation follows the pose', () => {
  const lens = { ...USUAL_LENS, focal: 1, distortion: [-0.33] };
  const rate = [0.03, -0.02, 0.01];
  const controls = [0, 1, 2, 3].flatMap((i) => rate.map((value) => i * value));
  const path = { turn: { start: 0, spacing: 1, count: 4, controls }, zooms: false };
  const sensor = { width: 480, height: 360, pixelAspect: 4 / 3 };
  const { forward, inverse } = sensorWarp(sensor);
  const pixel = { x: 400, y: 50 };
  const later = poseWarp(sensor, lens, Float64Array.of(...rate, 0, 0, 0, 0, 0)).forward(pixel);
  const ray = transform(orientationsOf(path, lens, [0, 1])[1], unproject(lens, forward(later)));
  expect(distance(inverse(project(lens, ray)), pixel)).toBeLessThan(0.01);
});
