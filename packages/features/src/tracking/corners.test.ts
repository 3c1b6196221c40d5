import { withKernel } from '../kernel.ts';
import { buildPyramid } from '../pyramid.ts';
import { noiseScene, paint } from '../scene.fixture.ts';
import { findCorners } from './corners.ts';

const scene = noiseScene(1);
const find = (picture, count, survivors?) =>
  withKernel((kernel) => findCorners(buildPyramid(kernel, picture), count, survivors));

test('strengths equal the smaller eigenvalue of a plain structure tensor', () => {
  const picture = paint(scene, { width: 101, height: 67 });
  const raw = (x, y) => picture.data[y * 101 + x];
  const row = (x, y) => raw(x - 1, y) + 2 * raw(x, y) + raw(x + 1, y);
  const smooth = (x, y) => (row(x, y - 1) + 2 * row(x, y) + row(x, y + 1)) / 16;
  const inner = find(picture, 40).cells.filter((c) => c!.x > 6 && c!.y > 6 && c!.x < 94 && c!.y < 60);
  expect(inner.length).toBeGreaterThan(20);
  for (const corner of inner) {
    let [xx, xy, yy] = [0, 0, 0];
    for (let i = 0; i < 64; i++) {
      const [x, y] = [corner!.x - 3.5 + (i % 8), corner!.y - 3.5 + (i >> 3)];
      const [gx, gy] = [(smooth(x + 1, y) - smooth(x - 1, y)) / 2, (smooth(x, y + 1) - smooth(x, y - 1)) / 2];
      [xx, xy, yy] = [xx + gx * gx, xy + gx * gy, yy + gy * gy];
    }
    expect(corner!.strength).toBeCloseTo(Math.sqrt(((xx + yy) / 2 - Math.hypot((xx - yy) / 2, xy)) / 64), 3);
  }
});

test('weak texture gets as many corners as strong, and a straight edge none', () => {
  const { cells } = find(
    paint((p) => (p.x < 160 ? scene(p) : 128 + (scene(p) - 128) / 8)),
    300,
  );
  expect(cells.filter((corner) => corner && corner.x > 160).length).toBeGreaterThan(140);
  expect(
    find(
      paint(({ x }) => (x < 100 ? 30 : 200)),
      300,
    ).cells.filter(Boolean),
  ).toEqual([]);
});
