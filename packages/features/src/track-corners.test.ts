import { homographyWarp, mean, median, quantile } from '@rollstitch/core';
import { createRandom, gaussian } from '@rollstitch/math';
import { simulateClip } from '@rollstitch/simulator';
import fc from 'fast-check';
import { EMPTY, filter, firstValueFrom, from, lastValueFrom, share, Subject, toArray } from 'rxjs';
import { errorsOf, film, moved, noiseScene, shift } from './scene.fixture.ts';
import { trackCorners } from './track-corners.ts';

const scene = noiseScene(1);
const wide = { width: 640, height: 360 };
const track = (frames, options = {}) => lastValueFrom(from(frames).pipe(trackCorners(options), toArray()));
const matchesOf = async (scenes, size?, options?) => (await track(film(scenes, size), options))[0].matches;

test.each([
  ['a fraction of a pixel', shift(0.3, -0.45), 850],
  ['200 pixels', shift(-200.4, 31.7), 480],
  ['a strong shear', homographyWarp([1, 0.3, 20, 0, 0.9, 5, 0, 0, 1]), 650],
  ['a turn with perspective', homographyWarp([1.1, 0, -60, 0.03, 1.05, -9, 1.6e-4, 0, 1]), 700],
])('follows %s', async (_, truth, fewest) => {
  const errors = errorsOf(await matchesOf([scene, moved(scene, truth)], wide), truth);
  expect(errors.length).toBeGreaterThan(fewest);
  expect(median(errors)).toBeLessThan(0.03);
  expect(Math.max(...errors)).toBeLessThan(0.5);
});

test('a shaky rolling-shutter pan with drifting exposure is tracked without bias', async () => {
  const clip = simulateClip({ motion: 'sweep', turnDegrees: 24, frameCount: 4, exposureDrift: 1 });
  for (const [i, { matches }] of (await track(clip.frames)).entries()) {
    const forward = (point) => clip.transfer(i, i + 1, point);
    expect(matches.length).toBeGreaterThan(650);
    expect(median(errorsOf(matches, { forward }))).toBeLessThan(0.08);
    expect(Math.abs(mean(Array.from(matches, ({ x1, y1, x2 }) => x2 - forward({ x: x1, y: y1 }).x)))).toBeLessThan(
      0.02,
    );
  }
});

test('a shrunken frame gives matches in its own pixels, up to its borders', async () => {
  const [large, truth] = [noiseScene(1, 3), homographyWarp([1.02, 0, -5, 0, 1.02, -3, 0, 0, 1])];
  const matches = await matchesOf([large, moved(large, truth)], wide, { workingPixels: 213 * 120 });
  expect(median(errorsOf(matches, truth))).toBeLessThan(0.1);
  expect(Math.min(...Array.from(matches, ({ x1 }) => x1))).toBeLessThan(15);
  expect(Math.max(...Array.from(matches, ({ y1 }) => y1))).toBeGreaterThan(345);
});

test('bears a change of exposure', async () => {
  const truth = shift(12.5, 3.2);
  const errors = errorsOf(await matchesOf([scene, (p) => 0.4 * moved(scene, truth)(p) + 30]), truth);
  expect(errors.length).toBeGreaterThan(750);
  expect(median(errors)).toBeLessThan(0.03);
});

test('tracks on a coarser level when noise hides the finest', async () => {
  const [random, truth] = [createRandom(1), shift(20, 4)];
  const dark = (lit) => (p) => 60 + lit(p) / 5 + 11 * gaussian(random);
  const errors = errorsOf(await matchesOf([dark(scene), dark(moved(scene, truth))]), truth);
  expect(errors.length).toBeGreaterThan(150);
  expect(median(errors)).toBeLessThan(1.2);
});

test('keeps the tracks of an object that moves by itself', async () => {
  const object = noiseScene(5);
  const inObject = ({ x, y }, margin = 0) => Math.max(Math.abs(x - 150), Math.abs(y - 120)) < 60 + margin;
  const withObject = (background, motion) => (p) =>
    (inObject(motion.inverse(p)) ? moved(object, motion) : background)(p);
  const [camera, own] = [shift(5, 1), shift(-17, 8)];
  const matches = await matchesOf([withObject(scene, shift(0, 0)), withObject(moved(scene, camera), own)]);
  expect(errorsOf(matches, own).filter((error) => error < 0.1).length).toBeGreaterThan(100);
  const far = matches.filter(({ x1, y1 }) => !inObject({ x: x1, y: y1 }, 32));
  expect(quantile(errorsOf(far, camera), 0.99)).toBeLessThan(0.1);
});

test('no track slips by a window on a repetitive facade', async () => {
  const facade = (p) => 96 + 50 * Math.tanh(3 * Math.sin(p.x / 4)) * Math.tanh(3 * Math.sin(p.y / 5)) + scene(p) / 4;
  const truth = shift(110, 3);
  const errors = errorsOf(await matchesOf([facade, moved(facade, truth)], wide), truth);
  expect(errors.length).toBeGreaterThan(650);
  expect(Math.max(...errors)).toBeLessThan(1);
});

test('cuts and blank frames give no matches, repeats give no flow, and tracking resumes', async () => {
  const [other, random] = [noiseScene(9), createRandom(2)];
  const [grain, next] = [() => 20 + 3 * gaussian(random), moved(other, shift(40.5, 0))];
  const pairs = await track(film([scene, () => 0, grain, grain, scene, other, next, next]));
  expect(pairs.slice(0, 5).map(({ matches }) => matches.length)).toEqual([0, 0, 0, 0, 0]);
  expect(pairs[5].matches.length).toBeGreaterThan(600);
  expect(pairs[6].matches.length).toBeGreaterThan(600);
  expect(Math.max(...errorsOf(pairs[6].matches, shift(0, 0)))).toBe(0);
});

test('most tracks go on from exactly where they ended', async () => {
  const [first, second] = await track(film([0, 1, 2].map((i) => moved(scene, shift(2.3 * i, 0.7 * i)))));
  const ends = new Set(Array.from(first.matches, ({ x2, y2 }) => `${x2} ${y2}`));
  expect(second.matches.filter(({ x1, y1 }) => ends.has(`${x1} ${y1}`)).length).toBeGreaterThan(ends.size / 2);
});

test('sharpness falls with blur', async () => {
  const blurred = ({ x, y }) => mean([-4, -2, 0, 2, 4].map((dx) => scene({ x: x + dx, y })));
  const [toBlurred, toSharp] = await track(film([scene, blurred, scene]));
  expect(toBlurred.sharpness).toBeLessThan(0.7 * toSharp.sharpness);
});

test('gives as many corners as asked for, and reports its progress', async () => {
  const reports: unknown[] = [];
  const options = { maxCorners: 2000, onProgress: (progress) => reports.push(progress) };
  const matches = await matchesOf([scene, moved(scene, shift(1, 1))], wide, options);
  expect(matches.length).toBeGreaterThan(1850);
  expect(matches.length).toBeLessThanOrEqual(2000);
  expect(reports.at(-1)).toEqual({ step: 'tracking', done: 2, total: 2 });
});

test('any size and shift gives matches within the frames, the same each time', async () => {
  const [side, step] = [fc.integer({ min: 1, max: 90 }), fc.double({ min: -30, max: 30, noNaN: true })];
  await fc.assert(
    fc.asyncProperty(side, side, step, step, async (width, height, x, y) => {
      const run = () => matchesOf([scene, moved(scene, shift(x, y))], { width, height });
      const { coordinates } = await run();
      expect(coordinates.every((value, i) => value >= 0 && value <= (i % 2 ? height : width) - 1)).toBe(true);
      expect((await run()).coordinates).toEqual(coordinates);
    }),
  );
});

test('refuses a single frame and bad options, and passes on a failed load', async () => {
  await expect(track(film([scene]))).rejects.toMatchObject({
    code: 'too-few-frames',
    message: expect.stringContaining('test.mp4'),
  });
  expect(await track(EMPTY)).toEqual([]);
  expect(() => trackCorners({ maxCorners: NaN })).toThrow(/maxCorners/);
  const [first, second] = film([scene, scene]);
  await expect(track([first, { ...second, load: () => Promise.reject(new Error('torn')) }])).rejects.toThrow('torn');
});

test('the scenery is not lost behind a large thing that stays put', async () => {
  const face = noiseScene(5);
  const behindFace = (background) => (p) => (Math.abs(p.x - 320) < 190 ? face : background)(p);
  const [, { matches }] = await track(
    film(
      [0, 0.5, 60.5].map((x) => behindFace(moved(scene, shift(0, x)))),
      wide,
    ),
  );
  expect(errorsOf(matches, shift(0, 60)).filter((error) => error < 0.1).length).toBeGreaterThan(220);
});

test('noise that stays put in a bare sky gives no tracks, unless the camera stays put too', async () => {
  const pattern = noiseScene(7, 0.7);
  const underSky = (land) => (p) => (p.y < 170 ? 150 + (pattern(p) - 128) / 8 : land(p));
  const inSky = (matches) => matches.filter(({ y1 }) => y1 < 150).length;
  const [panning, resting] = await Promise.all(
    [4, 0.02].map((x) => matchesOf([scene, moved(scene, shift(x, 0))].map(underSky), wide)),
  );
  expect(inSky(panning)).toBe(0);
  expect(errorsOf(panning, shift(4, 0)).filter((error) => error < 0.1).length).toBeGreaterThan(350);
  expect(inSky(resting)).toBeGreaterThan(250);
});

test('a ripple across the scanlines is tracked at nearly its full height', async () => {
  const ripple = (y) => 3 * Math.sin(y / 15);
  const matches = await matchesOf([scene, ({ x, y }) => scene({ x: x - ripple(y), y })], wide);
  const errors = errorsOf(matches, { forward: ({ x, y }) => ({ x: x + ripple(y), y }) });
  expect(errors.length).toBeGreaterThan(800);
  expect(quantile(errors, 0.9)).toBeLessThan(0.25);
});

describe('over several runs of frames', () => {
  const size = { width: 96, height: 64 };
  const coordinatesOf = (pairs) => pairs.map(({ to, matches }) => [to.index, ...matches.coordinates]);

  test('frames that arrive late give the same tracks, and each pair is passed on without waiting for more', async () => {
    const frames = film(
      Array.from({ length: 68 }, (_, i) => moved(scene, shift(1.3 * i, 0))),
      size,
    );
    const [camera, pairs] = [new Subject(), []];
    const stage = camera.pipe(trackCorners(), share());
    stage.subscribe((pair) => pairs.push(pair));
    for (const frame of frames) {
      camera.next(frame);
      if (![1, 31, 32, 33, 34, 66, 67].includes(frame.index)) continue;
      await firstValueFrom(stage.pipe(filter(({ to }) => to.index === frame.index)));
    }
    camera.complete();
    expect(coordinatesOf(pairs)).toEqual(coordinatesOf(await track(frames)));
  });

  test('a pan along a fence does not slip by a slat where a run starts', async () => {
    const fence = ({ x, y }) =>
      scene({ x: 30 + 9 * Math.sin((x * Math.PI) / 8), y: y + 5 * Math.cos((x * Math.PI) / 8) });
    const places = Array.from({ length: 36 }, (_, i) => 0.25 * i * i);
    const pairs = await track(
      film(
        places.map((x) => moved(fence, shift(x, 0))),
        size,
      ),
    );
    const slips = pairs.map(({ matches }, i) => median(errorsOf(matches, shift(places[i + 1] - places[i], 0))));
    expect(Math.max(...slips)).toBeLessThan(0.5);
  });
});
