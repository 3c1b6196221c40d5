import { composeWarps, homographyWarp, median, NOWHERE } from '@rollstitch/core';
import { cornerMatcher } from './corner-matcher.ts';
import { errorsOf, film, moved, noiseScene, shift } from './scene.fixture.ts';

const scene = noiseScene(4, 1.5);
const size = { width: 640, height: 360 };
const { signal } = new AbortController();
const [first] = film([scene], size);

test.each([
  ['a quarter turn', homographyWarp([0, -1, 500, 1, 0, -140, 0, 0, 1]), size],
  ['an overlap of a quarter', homographyWarp([1.3, 0, -630, 0.1, 1.2, -60, 4e-4, 0, 1]), size],
  ['a larger frame', homographyWarp([1.6, 0.3, -50, -0.3, 1.6, 80, 0, 0, 1]), { width: 1000, height: 700 }],
])('matches across %s from a guess that is 70 pixels off', async (_, truth, otherSize) => {
  const [second] = film([moved(scene, truth)], otherSize);
  const errors = errorsOf(await cornerMatcher()(first, second, signal, composeWarps(truth, shift(-60, 36))), truth);
  expect(errors.length).toBeGreaterThan(150);
  expect(median(errors)).toBeLessThan(0.08);
});

test('a guess that leads nowhere gives no matches', async () => {
  const [second] = film([moved(scene, shift(3, 0))], size);
  const nowhere = { forward: () => NOWHERE, inverse: () => NOWHERE };
  expect((await cornerMatcher()(first, second, signal, nowhere)).length).toBe(0);
});
