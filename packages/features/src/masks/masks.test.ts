import { createGrey, loadGrey, Matches, uprightWarp, type Frame, type GreyPicture } from '@rollstitch/core';
import { STAGE_CONTRACT } from '@rollstitch/core/testing';
import { createRandom } from '@rollstitch/math';
import { from, lastValueFrom, map, pairwise, pipe, toArray } from 'rxjs';
import { orbMatcher } from '../descriptor-matchers.ts';
import { film, noiseScene, paint, type Scene } from '../scene.fixture.ts';
import { trackCorners } from '../track-corners.ts';
import { findBurntIn } from './find-burnt-in.ts';
import { maskFrames } from './mask-frames.ts';

const SIZE = { width: 192, height: 128 };
const NOISE = noiseScene(3);
const WORLD = paint((point) => 128 + 1.6 * (NOISE(point) - 128), { width: 400, height: 200 });
const view =
  (left: number, top: number): Scene =>
  ({ x, y }) =>
    WORLD.data[(y + top) * WORLD.width + x + left];
const pan = (index: number) => view(5 * index, 20 + ((7 * index) % 11));

/** Blocky white letters with black gaps: the level at a point, or undefined beside them. */
function lettering(seed: number, left: number, top: number, width = 72) {
  const bits = Array.from({ length: 400 }, createRandom(seed));
  return ({ x, y }: { x: number; y: number }) =>
    x >= left && x < left + width && y >= top && y < top + 18
      ? 20 + 215 * Math.round(bits[Math.floor((y - top) / 3) * 64 + Math.floor((x - left) / 3)])
      : undefined;
}

/** Frames far enough apart that each is a sample, which count their loads. */
function clip(count: number, sceneOf: (index: number) => Scene) {
  const loads: number[] = [];
  const frames = film(
    Array.from({ length: count }, (_, index) => sceneOf(index)),
    SIZE,
  ).map((frame) => ({
    ...frame,
    footage: { ...frame.footage, framePeriod: 0.15 },
    load: () => (loads.push(frame.index), frame.load()),
  }));
  return { frames, loads };
}

const untracked = pipe(
  pairwise<Frame>(),
  map(([from, to]) => ({ from, to, matches: new Matches() })),
);

async function burntInOf(frames: readonly Frame[], pair: Parameters<typeof findBurntIn>[0] = trackCorners()) {
  const pairs = await lastValueFrom(from(frames).pipe(findBurntIn(pair), toArray()));
  const masks = [];
  for (const frame of [pairs[0].from, ...pairs.map(({ to }) => to)]) masks.push(await frame.burntIn?.());
  return masks;
}

/** The mask must cover all of the graphics, and nothing more than four pixels from them. */
function expectToFit(mask: GreyPicture | undefined, ...graphics: ReturnType<typeof lettering>[]) {
  const covers = (x: number, y: number) => graphics.some((graphic) => graphic({ x, y }) !== undefined);
  const wrong = [...(mask?.data ?? new Uint8Array(SIZE.width * SIZE.height).fill(255))].filter((value, i) => {
    const [x, y] = [i % SIZE.width, Math.floor(i / SIZE.width)];
    const isNear = [-4, 0, 4].some((dx) => [-4, 0, 4].some((dy) => covers(x + dx, y + dy)));
    return value === 0 ? !isNear : covers(x, y);
  });
  expect(wrong.length).toBeLessThan(25);
}

describe('findBurntIn', () => {
  const [logo, first, second] = [lettering(1, 140, 10, 36), lettering(2, 20, 96), lettering(3, 90, 96)];
  const subtitleOf = (index: number) => (index < 7 ? [first] : index < 9 ? [] : [second]);
  const edited = (scenery: (index: number) => Scene) => (index: number) => (point: { x: number; y: number }) =>
    logo(point) ?? subtitleOf(index)[0]?.(point) ?? scenery(index)(point);

  test.each([
    ['tracked', undefined],
    ['with nothing tracked', untracked],
  ])('masks a logo and each subtitle in just their frames, %s', async (_, pair) => {
    const masks = await burntInOf(clip(16, edited(pan)).frames, pair);
    for (const index of [0, 6, 7, 8, 9, 15]) expectToFit(masks[index], logo, ...subtitleOf(index));
  });

  test('keeps a logo masked while the camera rests, before and after it moves', async () => {
    const scene = (index: number) => (point: { x: number; y: number }) =>
      logo(point) ?? pan(Math.min(Math.max(index - 5, 0), 6))(point);
    const masks = await burntInOf(clip(17, scene).frames);
    for (const index of [0, 16]) expectToFit(masks[index], logo);
  });

  test('loads no picture of its own from clean footage', async () => {
    const { frames, loads } = clip(8, pan);
    expect(await burntInOf(frames)).toEqual(frames.map(() => undefined));
    expect(loads).toEqual(frames.map(({ index }) => index));
  });

  const sign = lettering(4, 60, 20);
  const dashboard = lettering(5, 0, 110, 192);
  test.each<[string, (index: number) => Scene]>([
    ['a sign seen from a tripod, above a crowd', (i) => (p) => sign(p) ?? (p.y > 80 ? pan(i) : pan(0))(p)],
    [
      'a blank sky and level lines in a pan',
      (i) => (p) => (p.y < 50 ? 235 - 200 * ((p.y % 9) >> 3) : view(5 * i, 0)(p)),
    ],
    ['a face that sways by a pixel', (i) => (p) => sign({ x: p.x + (i % 2), y: p.y + (i % 3) }) ?? pan(i)(p)],
    ['a dashboard', (i) => (p) => dashboard(p) ?? pan(i)(p)],
    ['a badge on a bonnet', (i) => (p) => first(p) ?? (p.y > 85 && p.x < 110 ? pan(0) : pan(i))(p)],
  ])('masks nothing of %s', async (_, scene) => {
    const { frames } = clip(6, scene);
    expect(await burntInOf(frames, untracked)).toEqual(frames.map(() => undefined));
  });

  test('adds the graphics to a given mask, and tells the two apart', async () => {
    const mask = { ...createGrey({ width: 3, height: 2 }), data: Uint8Array.of(0, 255, 255, 255, 255, 255) };
    const { frames } = clip(5, edited(pan));
    const [{ to }] = await lastValueFrom(from(frames).pipe(maskFrames({ mask }), findBurntIn(untracked), toArray()));
    const corner = ({ x, y }: { x: number; y: number }) => (x < 64 && y < 64 ? 0 : undefined);
    expectToFit(await to.mask?.(), logo, first, corner);
    expectToFit(await to.burntIn?.(), logo, first);
    expect((await loadGrey(to, 2)).width).toBe(96);
  });

  for (const [clause, check] of Object.entries(STAGE_CONTRACT)) {
    test(clause, () => check(findBurntIn(trackCorners()), clip(8, pan).frames));
  }
});

describe('maskFrames', () => {
  const masked = (frames: readonly Frame[], mask: GreyPicture, onWarning?: (message: string) => void) =>
    lastValueFrom(from(frames).pipe(maskFrames({ mask, onWarning }), toArray()));
  const leftThirdDark = paint(({ x }) => (x < 4 ? 40 : 200), { width: 12, height: 8 });

  test('keeps tracks and descriptor matches off the dark part', async () => {
    const frames = await masked(clip(2, pan).frames, leftThirdDark);
    const { matches: tracks } = await lastValueFrom(from(frames).pipe(trackCorners()));
    for (const matches of [tracks, await orbMatcher()(frames[0], frames[1], new AbortController().signal)]) {
      expect(matches.length).toBeGreaterThan(50);
      expect(Math.min(...[...matches].flatMap(({ x1, x2 }) => [x1, x2]))).toBeGreaterThan(64);
    }
  });

  test.each([1, 2, 3, 4, 5, 6, 7, 8] as const)('turns the mask as orientation %i is stored', async (orientation) => {
    const upright = paint(({ x, y }) => (x === 1 && y === 0 ? 0 : 255), { width: 5, height: 3 });
    const [frame] = await masked([{ ...clip(1, pan).frames[0], orientation }], upright);
    const stored = await frame.mask!();
    const at = stored.data.indexOf(0);
    const point = { x: at % stored.width, y: Math.floor(at / stored.width) };
    expect(uprightWarp({ ...stored, orientation }).forward(point)).toEqual({ x: 1, y: 0 });
  });

  test('refuses a mask that leaves nothing, and doubts one that hides nothing or has another shape', async () => {
    expect(() => maskFrames({ mask: createGrey(SIZE) })).toThrow(/`mask` is dark all over/);
    expect(() => maskFrames({ mask: 'mask.png' as never })).toThrow(/a grey picture for mask/);
    const warnings: string[] = [];
    for (const mask of [leftThirdDark, paint(() => 255, SIZE), paint(({ x }) => 40 * x, { width: 8, height: 12 })]) {
      await masked(clip(2, pan).frames, mask, (message) => warnings.push(message));
    }
    expect(warnings).toEqual([expect.stringMatching(/hides nothing/), expect.stringMatching(/8×12.*192×128/)]);
  });
});
