import { expect, test } from '@jest/globals';
import { distance, Matches, mean, outlineOf, READOUT_DIRECTIONS, type Point } from '@rollstitch/core';
import { createRandom, gaussian } from '@rollstitch/math';
import { simulateMatches } from '@rollstitch/simulator';
import { gsDisc } from '../gs-disc.ts';
import { errorOf, motionOf, pairFollowing, SIZE } from '../pairs.fixture.ts';
import { rsDisc } from './lao.ts';
import { transfer } from './rs-homography.ts';

const random = createRandom(4);
const MODEL = Float64Array.from({ length: 27 }, (_, i) => Number(i < 9 && i % 4 === 0) + 0.02 * gaussian(random));

/** The model as printed, for rows read from the top, with the second scanline found by iteration. */
function printed({ x, y }: Point) {
  const q = [(x - 639.5) / 640, (y - 359.5) / 640, 1];
  let end = { x, y };
  for (let step = 0; step < 30; step++) {
    const [v1, v2] = [y, end.y].map((row) => (row - 359.5) / 720);
    const [a, b, c] = [0, 3, 6].map((at) =>
      q.reduce((sum, entry, i) => sum + entry * (MODEL[at + i] + v1 * MODEL[9 + at + i] + v2 * MODEL[18 + at + i]), 0),
    );
    end = { x: 639.5 + (640 * a) / c, y: 359.5 + (640 * b) / c };
  }
  return end;
}

test('recovers a homography of its own kind, also among outliers, and inverts it', () => {
  const pair = pairFollowing(printed, 200);
  const strays = pairFollowing(() => ({ x: 1280 * random(), y: 720 * random() }), 60, 3).matches;
  const fit = rsDisc()({ ...pair, matches: Matches.from([...pair.matches, ...strays]) });
  expect(errorOf(fit, pairFollowing(printed, 50, 9).matches)).toBeLessThan(1e-3);
  for (const point of outlineOf(SIZE, 2))
    expect(distance(motionOf(fit).warp.inverse(printed(point)), point)).toBeLessThan(0.01);
});

test('has the derivatives that finite differences give', () => {
  const scanlines = [
    { x: 0, y: 0.9 },
    { x: -0.5, y: 0 },
  ] as const;
  const point = { x: 0.7, y: -0.4 };
  const jacobian = [new Float64Array(27), new Float64Array(27)] as const;
  const here = transfer(MODEL, scanlines, point, jacobian);
  MODEL.forEach((entry, i) => {
    const { x, y } = transfer(MODEL.with(i, entry + 1e-7), scanlines, point);
    expect((x - here.x) / 1e-7).toBeCloseTo(jacobian[0][i], 5);
    expect((y - here.y) / 1e-7).toBeCloseTo(jacobian[1][i], 5);
  });
});

test('aligns a plane under exact poses far better than a global shutter', () => {
  const pair = simulateMatches({ count: 300, acceleration: 1, noisePx: 0.1 });
  expect(errorOf(rsDisc()(pair), pair.exact)).toBeLessThan(Math.min(0.15, errorOf(gsDisc()(pair), pair.exact) / 5));
});

test.each(READOUT_DIRECTIONS)(
  'rectifies a turning camera that is read %s, whose lens it is not told',
  (readoutDirection) => {
    const readout = { readoutRatio: 0.8, readoutDirection };
    const pair = simulateMatches({ ...readout, translation: 0, rotationDegrees: 2, fieldOfViewDegrees: 75, seed: 2 });
    const points = outlineOf(SIZE, 3);
    for (const reference of ['first', 'middle'] as const) {
      const { forward } = motionOf(rsDisc(readout)(pair)).rectifyingWarp('from', reference);
      const [before, after] = [(point: Point) => point, forward].map((map) =>
        mean(points.map((point) => distance(map(point), pair.rectified(point, reference)))),
      );
      expect(after).toBeLessThan(before / 25);
    }
  },
);
