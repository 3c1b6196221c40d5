import { catchError, concatMap, distinct, EMPTY, filter, map, mergeMap, pairwise, pipe } from 'rxjs';
import { createFrames } from './frame.ts';
import { createRgba } from './picture.ts';
import { createStage } from './stage.ts';
import { STAGE_CONTRACT } from './testing.ts';

const size = { width: 4, height: 4 };
const frames = createFrames({ name: 'blank', ...size, frameCount: 12 }, () => createRgba(size));

async function brokenClauses(stage, feed) {
  const broken = [];
  for (const check of Object.values(STAGE_CONTRACT)) {
    await check(stage, frames, feed).catch((error) => broken.push(error.message));
  }
  return broken.join(' ');
}

test('a stage made with createStage keeps the contract', async () => {
  const stage = createStage(async function* (input, signal) {
    for await (const frame of input) yield (await frame.load(signal)).width;
  });
  expect(await brokenClauses(stage)).toBe('');
});

test('so does a plain RxJS operator', async () => {
  expect(await brokenClauses(concatMap(async (frame) => (await frame.load()).width))).toBe('');
});

test.each([
  ['loads every frame at once', mergeMap(async (frame) => (await frame.load()).width), /12 frames were being loaded/],
  ['emits pictures', concatMap((frame) => frame.load()), /carries pixels/],
  ['swallows errors', catchError(() => EMPTY), /did not reach/],
  ['keeps its decoder', concatMap(async (frame) => (await frame.load(new AbortController().signal)).width), /aborted/],
  ['crashes', map((frame) => frame.missing.width), /undefined/],
])('a stage that %s breaks it', async (_, stage, reason) => {
  expect(await brokenClauses(stage)).toMatch(reason);
});

test.each([
  ['compares frames as objects', (frame) => frame, undefined, /when frames are copied/],
  [
    'drops the frame after a gap',
    ({ index }) => index,
    ([from, to]) => (from.index ? [to] : [from, to]),
    /and corrected/,
  ],
])('a stage on pairs that %s breaks it', async (_, key, framesOf = (pair) => pair, reason) => {
  const stage = pipe(
    concatMap(framesOf),
    distinct(key),
    map((frame) => ({ frame, neighbours: [] })),
  );
  expect(await brokenClauses(stage, pairwise())).toMatch(reason);
});

test('a stage that remembers earlier runs is not blamed for it', async () => {
  const seen = new Set();
  const check = STAGE_CONTRACT['tells frames by index, and loads them as they are wrapped'];
  await expect(
    check(
      filter(({ index }) => !seen.has(index) && seen.add(index)),
      frames,
    ),
  ).resolves.toBeUndefined();
});
