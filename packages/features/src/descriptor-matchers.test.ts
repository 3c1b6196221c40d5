import { homographyWarp, mean, median } from '@rollstitch/core';
import { akazeMatcher, orbMatcher } from './descriptor-matchers.ts';
import { loadOpenCv } from './descriptors/opencv.ts';
import { errorsOf, film, moved, noiseScene } from './scene.fixture.ts';

const noise = noiseScene(3, 2);
const scene = (point) => 128 + 90 * Math.sin(noise(point) / 16);
const { signal } = new AbortController();
const truth = homographyWarp([-0.5, -1.2, 560, 1.2, -0.5, 90, 0, 0, 1]);
const [first] = film([scene], { width: 400, height: 300 });
const [second] = film([moved(scene, truth)], { width: 420, height: 480 });

test('loading OpenCV leaves no handler on the process', async () => {
  const counts = () => ['uncaughtException', 'unhandledRejection'].map((event) => process.listenerCount(event));
  const before = counts();
  await loadOpenCv();
  expect(counts()).toEqual(before);
});

describe.each([
  ['orbMatcher', orbMatcher],
  ['akazeMatcher', akazeMatcher],
])('%s', (_, create) => {
  test('matches a turned and enlarged view of another size, without bias', async () => {
    const matches = await create({ maxKeypoints: 1500 })(first, second, signal);
    const errors = errorsOf(matches, truth);
    const right = matches.filter((_, i) => errors[i] < 3);
    expect(right.length).toBeGreaterThan(Math.max(100, 0.8 * matches.length));
    expect(median(errors)).toBeLessThan(1.3);
    expect(Math.abs(mean(Array.from(right, (m) => m.x2 - truth.forward({ x: m.x1, y: m.y1 }).x)))).toBeLessThan(0.25);
  });

  test('blank and tiny frames have no matches', async () => {
    const [blank] = film([() => 7]);
    for (const other of [blank, ...[1, 47, 48].map((height) => film([() => 7], { width: 60, height })[0])]) {
      expect((await create()(blank, other, signal)).length).toBe(0);
    }
  });

  test("describes each frame once, and leaves nothing in OpenCV's heap", async () => {
    const { cv } = await loadOpenCv();
    const [matcher, [frame]] = [create(), film([scene], { width: 120, height: 100 })];
    let loads = 0;
    const counted = { ...frame, load: () => (loads++, frame.load()) };
    const live = new Set<{ isDeleted(): boolean }>();
    const { Mat } = cv;
    cv.Mat = new Proxy(Mat, { construct: (_, parts) => [...live.add(new Mat(...parts))].at(-1)! });
    await matcher(counted, counted, signal).finally(() => (cv.Mat = Mat));
    expect(loads).toBe(1);
    expect(live.size).toBeGreaterThan(0);
    expect([...live].every((mat) => mat.isDeleted())).toBe(true);
  });
});
