import { distance, mean, median, READOUT_DIRECTIONS, toGrey } from '@rollstitch/core';
import { contains } from '@rollstitch/core/internal';
import { createRandom, dot } from '@rollstitch/math';
import fc from 'fast-check';
import { MOTIONS } from './camera-path.ts';
import { simulateClip } from './simulate-clip.ts';

const SIZE = { width: 320, height: 180 };
const CENTRE = { x: 159.5, y: 89.5 };
const lumaOf = async (frame) => toGrey(await frame.load());

function levelAt({ width, data }, { x, y }) {
  const [i, s, t] = [Math.floor(y) * width + Math.floor(x), x % 1, y % 1];
  return (1 - t) * ((1 - s) * data[i] + s * data[i + 1]) + t * ((1 - s) * data[i + width] + s * data[i + width + 1]);
}

/** The mean difference between two pictures, at points of the first and where `map` puts them in the second. */
function mismatch(first, second, map, [shiftX, shiftY] = [0, 0]) {
  const random = createRandom(1);
  const points = Array.from({ length: 1500 }, () => ({ x: 30 + 260 * random(), y: 30 + 120 * random() }));
  const pairs = points
    .map((point) => [point, map(point)])
    .filter(([, { x, y }]) => contains({ width: 317, height: 177 }, { x: x - 1, y: y - 1 }));
  return mean(
    pairs.map(([point, { x, y }]) =>
      Math.abs(levelAt(first, point) - levelAt(second, { x: x + shiftX, y: y + shiftY })),
    ),
  );
}

/** The pictures agree through the map, and better than through the same map a third of a pixel off. */
function expectAgreement(first, second, map) {
  const exact = mismatch(first, second, map);
  expect(exact).toBeLessThan(8);
  // prettier-ignore
  for (const shift of [[0.33, 0], [-0.33, 0], [0, 0.33], [0, -0.33]]) {
    expect(mismatch(first, second, map, shift)).toBeGreaterThan(exact);
  }
}

describe('the pictures agree with the geometry', () => {
  test.each(READOUT_DIRECTIONS)('of rectification, with the shutter running %s', async (readoutDirection) => {
    const clip = simulateClip({ ...SIZE, motion: 'sweep', frameCount: 20, shake: 3, readoutDirection });
    const [frame, truth] = [await lumaOf(clip.frames[10]), await lumaOf(clip.truth[10])];
    expectAgreement(frame, truth, (point) => clip.rectified(10, point));
    expect(mismatch(frame, truth, (point) => point)).toBeGreaterThan(12);
  });

  test.each([
    { motion: 'walk' },
    { motion: 'travel', movingObject: true },
    { motion: 'circle', frameCount: 80, barrel: 0.2, timeJitter: 0.4 },
    { fisheye: 1, fieldOfViewDegrees: 170, zoom: 0.9 },
    { zoom: 2, vibration: [{ hertz: 70, degrees: 0.3 }] },
    { selfie: true, captions: true },
    { covered: [44, 45] },
  ])('of two frames, with %o', async (options) => {
    const clip = simulateClip({ ...SIZE, frameCount: 50, ...options });
    expectAgreement(await lumaOf(clip.frames[44]), await lumaOf(clip.frames[45]), (point) =>
      clip.transfer(44, 45, point),
    );
  });
});

test('an equidistant fisheye gives each pixel the same angle, and a zoom narrows it', () => {
  const { ray, focalPx } = simulateClip({
    ...SIZE,
    shake: 0,
    readoutRatio: 0,
    fisheye: 1,
    fieldOfViewDegrees: 160,
    zoom: 2,
  });
  const angle = (index, x) => Math.acos(dot(ray(index, CENTRE), ray(index, { x: CENTRE.x + x, y: CENTRE.y })));
  expect(angle(0, 160)).toBeCloseTo((80 * Math.PI) / 180, 9);
  expect(angle(0, 40)).toBeCloseTo(40 / focalPx, 9);
  expect(angle(29, 40)).toBeCloseTo(20 / focalPx, 9);
});

test('vibration has the frequency and amplitude asked for, and the truth is without it or noise', async () => {
  const still = { ...SIZE, shake: 0, readoutRatio: 1 };
  const clip = simulateClip({ ...still, vibration: [{ hertz: 90, degrees: 0.2 }], noise: 5 });
  const shifts = Array.from({ length: 180 }, (_, y) => clip.rectified(3, { x: CENTRE.x, y }).x - CENTRE.x);
  expect(shifts.filter((shift, y) => shift * shifts.at(y - 1) < 0)).toHaveLength(6);
  expect(Math.max(...shifts.slice(60, 120)) / clip.focalPx).toBeCloseTo((0.2 * Math.PI) / 180, 3);
  expect(Buffer.compare((await clip.truth[3].load()).data, (await simulateClip(still).truth[3].load()).data)).toBe(0);
});

test('noise has the strength asked for', async () => {
  const { frames, truth } = simulateClip({ ...SIZE, readoutRatio: 0, noise: 6 });
  const [noisy, clean] = [await lumaOf(frames[0]), await lumaOf(truth[0])];
  expect(Math.sqrt(mean(Array.from(noisy.data, (level, i) => (level - clean.data[i]) ** 2)))).toBeCloseTo(6, 0);
});

test('a head, captions and a hand hide their shares of the scenery', () => {
  const hidden = (options, index) => {
    const [{ moves }, random] = [simulateClip({ ...SIZE, ...options }), createRandom(2)];
    return mean(Array.from({ length: 400 }, () => Number(moves(index, { x: 319 * random(), y: 179 * random() }))));
  };
  expect(hidden({ selfie: true }, 5)).toBeCloseTo(0.35, 1);
  expect(hidden({ captions: true }, 5)).toBeCloseTo(0.06, 1);
  expect([6, 10, 15, 19].map((index) => hidden({ covered: [10, 15] }, index))).toEqual([0, 1, 1, 0]);
});

test('a global shutter gives its own truth', async () => {
  const { frames, truth } = simulateClip({ ...SIZE, readoutRatio: 0 });
  expect(Buffer.compare((await frames[3].load()).data, (await truth[3].load()).data)).toBe(0);
});

test('the shutter starts on the side that its direction names', () => {
  const sides = {
    down: { x: 100, y: -0.5 },
    up: { x: 100, y: 179.5 },
    right: { x: -0.5, y: 50 },
    left: { x: 319.5, y: 50 },
  };
  for (const [readoutDirection, point] of Object.entries(sides)) {
    const { rectified } = simulateClip({ ...SIZE, readoutDirection, reference: 'first', shake: 3 });
    expect(distance(rectified(4, point), point)).toBeLessThan(1e-6);
    expect(distance(rectified(4, CENTRE), CENTRE)).toBeGreaterThan(0.5);
  }
});

test('a sweep turns by the angle asked for, through a lens of the field of view asked for', () => {
  const { ray } = simulateClip({ ...SIZE, motion: 'sweep', turnDegrees: 100, shake: 0, fieldOfViewDegrees: 50 });
  const heading = ([x, , z]) => (Math.atan2(x, z) * 180) / Math.PI;
  expect(heading(ray(29, CENTRE)) - heading(ray(0, CENTRE))).toBeCloseTo(100, 6);
  const [left, right] = [-0.5, 319.5].map((x) => ray(0, { x, y: CENTRE.y }));
  expect((Math.acos(left[0] * right[0] + left[1] * right[1] + left[2] * right[2]) * 180) / Math.PI).toBeCloseTo(50, 6);
});

test.each(MOTIONS)('%s has parallax only if the camera leaves its place', (motion) => {
  const { matches, ray } = simulateClip({ ...SIZE, motion, frameCount: 120 });
  const turns = [...matches(40, 43, { count: 50 })].map(({ x1, y1, x2, y2 }) => {
    const [before, after] = [ray(40, { x: x1, y: y1 }), ray(43, { x: x2, y: y2 })];
    return Math.hypot(...before.map((value, axis) => value - after[axis]));
  });
  if (motion === 'walk' || motion === 'travel') expect(median(turns)).toBeGreaterThan(1e-3);
  else expect(Math.max(...turns)).toBeLessThan(1e-9);
});

test('the tram fills about a third of the frame', () => {
  const { moves } = simulateClip({ ...SIZE, movingObject: true });
  const random = createRandom(2);
  const share = mean(Array.from({ length: 1000 }, () => Number(moves(15, { x: 319 * random(), y: 179 * random() }))));
  expect(Math.abs(share - 1 / 3)).toBeLessThan(0.05);
});

test('every direction has detail above, at and below the horizon', async () => {
  for (const frame of simulateClip({ ...SIZE, motion: 'circle', turnDegrees: 300, frameCount: 6, readoutRatio: 0 })
    .frames) {
    const { data } = await lumaOf(frame);
    for (const row of [70, 110, 165]) {
      const steps = Array.from({ length: 319 }, (_, x) => Math.abs(data[320 * row + x + 1] - data[320 * row + x]));
      expect(mean(steps)).toBeGreaterThan(1.5);
    }
  }
});

test('a stop of exposure drift halves the light', async () => {
  const brightness = async (exposureDrift) =>
    mean((await lumaOf(simulateClip({ ...SIZE, frameCount: 60, exposureDrift }).frames[56])).data);
  expect(((await brightness(1)) / (await brightness(0))) ** 2.2).toBeCloseTo(0.5, 1);
});

test('a frame is remembered, and is the same in a new clip', async () => {
  const { frames } = simulateClip(SIZE);
  expect(await frames[1].load()).toBe(await frames[1].load());
  expect(Buffer.compare((await simulateClip(SIZE).frames[1].load()).data, (await frames[1].load()).data)).toBe(0);
});

test('however long the clip, times rise and matches hold both ways', () => {
  const clips = fc.record({
    motion: fc.constantFrom(...MOTIONS),
    seed: fc.integer(),
    barrel: fc.constantFrom(0, 0.15),
  });
  fc.assert(
    fc.property(clips, fc.integer({ min: 0, max: 1998 }), (options, index) => {
      const clip = simulateClip({ ...SIZE, ...options, frameCount: 2000, timeJitter: 0.45 });
      expect(clip.frames[index + 1].time).toBeGreaterThan(clip.frames[index].time);
      const matches = clip.matches(index, index + 1, { count: 10 });
      expect(matches).toHaveLength(10);
      for (const { x1, y1, x2, y2 } of matches) {
        expect(distance(clip.transfer(index + 1, index, { x: x2, y: y2 }), { x: x1, y: y1 })).toBeLessThan(1e-4);
      }
    }),
    { numRuns: 25 },
  );
});

test.each([{ motion: 'fly' }, { width: 0 }, { frameCount: 2.5 }, { timeJitter: 0.5 }])('refuses %o', (options) => {
  expect(() => simulateClip(options)).toThrow(Object.keys(options)[0]);
});

test('refuses a frame that the clip does not have', () => {
  const { matches, transfer, rectified, ray, moves } = simulateClip({ ...SIZE, frameCount: 3 });
  expect(() => matches(2, 3)).toThrow('from 0 to 2 for the frame index, but got 3');
  expect(() => transfer(-1, 0, CENTRE)).toThrow('frame index');
  for (const ask of [rectified, ray, moves]) expect(() => ask(0.5, CENTRE)).toThrow('frame index');
});
