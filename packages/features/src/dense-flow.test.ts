import { createGrid, distance, homographyWarp, mean, quantile, sampleGrid, type Point } from '@rollstitch/core';
import fc from 'fast-check';
import { denseFlow } from './dense-flow.ts';
import { moved, noiseScene, paint, shift, SIZE } from './scene.fixture.ts';

const scene = noiseScene(1);
const picture = paint(scene);
const flowOf = (warp) => (p) => ({ x: warp.forward(p).x - p.x, y: warp.forward(p).y - p.y });

function errors(flow, truth, counts: (point: Point) => boolean = () => true) {
  const points = Array.from({ length: 80 * 60 }, (_, i) => ({ x: 4 * (i % 80), y: 4 * Math.floor(i / 80) }));
  return points.filter(counts).map((point) => distance(sampleGrid(flow, point), flowOf(truth)(point)));
}

test('recovers a large, sheared motion without a guess, also where it leaves the picture', () => {
  const truth = homographyWarp([1.03, 0.12, 55, -0.02, 0.97, 9, 0, 0, 1]);
  expect(mean(errors(denseFlow(picture, paint(moved(scene, truth))), truth))).toBeLessThan(0.15);
});

test('corrects a guess that is off, under a change of exposure', () => {
  const truth = shift(7.3, -4.6);
  const darker = paint((p) => 0.8 * moved(scene, truth)(p) + 5);
  expect(mean(errors(denseFlow(picture, darker, createGrid(SIZE, 32)), truth))).toBeLessThan(0.2);
});

test('separates a thin post from its background', () => {
  const [bark, near, far] = [noiseScene(6), shift(9, 0), shift(2, 0)];
  const view = (post, background) => (p) =>
    Math.abs(post.inverse(p).x - 160) < 9 ? moved(bark, post)(p) / 2 : 60 + moved(scene, background)(p) / 2;
  const still = shift(0, 0);
  const flow = denseFlow(paint(view(still, still)), paint(view(near, far)), createGrid(SIZE, 32, flowOf(far)));
  expect(
    quantile(
      errors(flow, near, ({ x }) => Math.abs(x - 160) < 6),
      0.9,
    ),
  ).toBeLessThan(0.5);
  expect(
    quantile(
      errors(flow, far, ({ x }) => Math.abs(x - 160) > 30),
      0.99,
    ),
  ).toBeLessThan(0.3);
});

test('finds a motion beyond its reach from a hint, and is not misled by a wrong one', () => {
  const truth = shift(90, 0);
  const [to, still] = [paint(moved(scene, truth)), createGrid(SIZE, 32)];
  const hints = [shift(-40, 25), shift(88, 1)].map((warp) => createGrid(SIZE, 32, flowOf(warp)));
  const errorWith = (...given) => mean(errors(denseFlow(picture, to, still, given), truth, ({ x }) => x < 200));
  expect(errorWith()).toBeGreaterThan(10);
  expect(errorWith(...hints)).toBeLessThan(0.2);
});

test('follows the guess where there is no texture', () => {
  const guess = homographyWarp([1.02, 0.05, 12, 0, 1, -7, 0, 0, 1]);
  const wall = paint(() => 90);
  const flow = denseFlow(wall, wall, createGrid(SIZE, 16, flowOf(guess)));
  expect(Math.max(...errors(flow, guess, ({ x, y }) => x > 0 && y > 0))).toBeLessThan(1e-3);
});

test('identical pictures give no flow at all', () => {
  expect(denseFlow(picture, picture).vectors.every((value) => value === 0)).toBe(true);
});

test('any size and guess gives finite flow, the same each time', () => {
  const side = fc.integer({ min: 1, max: 70 });
  const vector = fc.oneof(fc.double({ min: -100, max: 100 }), fc.constantFrom(NaN, Infinity, 1e9));
  const other = noiseScene(2);
  fc.assert(
    fc.property(side, side, vector, vector, fc.boolean(), (width, height, x, y, guessed) => {
      const size = { width, height };
      const guess = guessed ? createGrid(size, 8, (p) => (p.x > 8 ? { x, y } : { x: 0, y: 0 })) : undefined;
      const run = () => denseFlow(paint(scene, size), paint(other, size), guess).vectors;
      const vectors = run();
      expect(vectors.every(Number.isFinite)).toBe(true);
      expect(run()).toEqual(vectors);
    }),
  );
});

test('refuses pictures of two sizes', () => {
  expect(() => denseFlow(picture, paint(scene, { width: 10, height: 10 }))).toThrow(/320×240.*10×10/);
});
