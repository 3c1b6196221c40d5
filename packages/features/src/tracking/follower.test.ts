import { composeWarps, distance, homographyWarp, mean } from '@rollstitch/core';
import { withKernel } from '../kernel.ts';
import { buildPyramid } from '../pyramid.ts';
import { moved, noiseScene, paint, shift } from '../scene.fixture.ts';
import { Follower } from './follower.ts';

const scene = noiseScene(2);
const size = { width: 96, height: 96 };
const corner = { x: 47.5, y: 47.5 };

function follow(from, to, motion, level = 0) {
  return withKernel((kernel) =>
    new Follower(buildPyramid(kernel, from), buildPyramid(kernel, to), 0).follow(corner, motion.forward, level),
  );
}

test('the correlation is that of the two blurred windows', () => {
  const other = noiseScene(3);
  const pictures = [paint(scene, size), paint((p) => 0.7 * scene(p) + 0.15 * other(p), size)];
  const track = follow(pictures[0], pictures[1], shift(0, 0))!;
  const [a, b] = pictures.map(({ data }) => {
    const row = (i) => data[i - 1] + 2 * data[i] + data[i + 1];
    const window = Array.from({ length: 256 }, (_, k) => (40 + (k >> 4)) * 96 + 40 + (k % 16));
    const values = window.map((i) => row(i - 96) + 2 * row(i) + row(i + 96));
    return values.map((value) => value - mean(values));
  });
  const product = (p, q) => mean(p.map((value, i) => value * q[i]));
  expect(track.correlation).toBeLessThan(0.995);
  expect(track.correlation).toBeCloseTo(product(a, b) / Math.sqrt(product(a, a) * product(b, b)), 2);
});

test.each([0, 0.02, 0.055, 0.065, 0.3])('a window under a strain of %d is placed without bias', (strain) => {
  const truth = homographyWarp([1 + strain, strain, 3.3 - 95 * strain, -strain, 1, 47 * strain - 2.6, 0, 0, 1]);
  const track = follow(paint(scene, size), paint(moved(scene, truth), size), composeWarps(truth, shift(4, -3)), 2)!;
  expect(distance({ x: track.x2, y: track.y2 }, truth.forward(corner))).toBeLessThan(0.04);
});
