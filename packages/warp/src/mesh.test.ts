import { distance, sampleGrid, type PointMap } from '@rollstitch/core';
import { depthIn, sampleWarp } from './mesh.ts';

const SIZE = { width: 1280, height: 720 };

function sample(inverse: PointMap, detailPx?: number) {
  let calls = 0;
  const counted: PointMap = (point) => (calls++, inverse(point));
  const mesh = sampleWarp({ forward: inverse, inverse: counted, detailPx }, { x: 0, y: 0, ...SIZE }, SIZE);
  let worst = 0;
  for (let y = 0; y < SIZE.height; y += 7) {
    for (let x = 0; x < SIZE.width; x += 7) {
      const exact = inverse({ x, y });
      if (depthIn(SIZE, exact.x, exact.y) > 0) worst = Math.max(worst, distance(exact, sampleGrid(mesh, { x, y })));
    }
  }
  return { worst, calls };
}

const cylinder =
  (f: number): PointMap =>
  ({ x, y }) => ({
    x: 640 + f * Math.tan((x - 640) / f),
    y: 360 + (y - 360) / Math.cos((x - 640) / f),
  });

test.each<[string, PointMap]>([
  ['wobble', ({ x, y }) => ({ x: x + 5 * Math.sin(y / 60), y: y + 3 * Math.cos(y / 90) + 0.01 * x })],
  ['a cylinder', cylinder(1100)],
  ['a cylinder from a wide lens', cylinder(700)],
])('the mesh of %s errs by less than 0.02 px, from few evaluations', (_, inverse) => {
  const { worst, calls } = sample(inverse);
  expect(worst).toBeLessThan(0.02);
  expect(calls).toBeLessThan((SIZE.width * SIZE.height) / 200);
});

test('detail that a warp states is not missed', () => {
  const bump: PointMap = ({ x, y }) => ({ x: x + Math.max(0, 2 - Math.abs(x - 208) / 4), y });
  expect(sample(bump, 8).worst).toBeLessThan(0.02);
});
