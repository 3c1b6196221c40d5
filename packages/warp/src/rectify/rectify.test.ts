import { createGrid, IDENTITY_WARP, scaleWarp, toRgba, toYuv, type Correction, type Point } from '@rollstitch/core';
import fc from 'fast-check';
import { firstValueFrom, from, toArray } from 'rxjs';
import { paint, pixelAt, shoot, waves, worstError, type Scene } from '../scene.fixture.ts';
import { rectify, type RectifyOptions } from './rectify.ts';

const SIZE = { width: 301, height: 221 };
const READOUT = { ratio: 1, direction: 'down', source: 'given' } as const;

/** The correction of the first frame. The rectified picture is the scene from its origin. */
function correctionOf(offsets: Point[], sceneOf?: (index: number) => Scene, develop?) {
  const { placements, loads } = shoot(SIZE, offsets, sceneOf, develop);
  const [own, ...neighbours] = placements;
  return { loads, correction: { ...own, neighbours, readout: READOUT, weak: false } as Correction };
}

const run = (corrections: Correction[], options?: RectifyOptions) =>
  firstValueFrom(from(corrections).pipe(rectify(options), toArray()));
const draw = async (correction: Correction, options?: RectifyOptions) =>
  toRgba(await (await run([correction], options))[0].load());

const SHAKEN = [
  { x: 11.3, y: -6.6 },
  { x: -14, y: 0 },
  { x: 20, y: -20 },
  { x: 0, y: 9.5 },
  { x: 3, y: 3 },
];

test('a frame that needs no correction is unchanged, and no neighbour is loaded', async () => {
  const { correction, loads } = correctionOf([
    { x: 0, y: 0 },
    { x: 5, y: 5 },
  ]);
  const [frame] = await run([correction]);
  expect(loads).toEqual([]);
  expect(Buffer.compare((await frame.load()).data, paint(SIZE, waves).data)).toBe(0);
  expect(loads).toEqual([0]);
});

test('borders are filled from just the neighbours that saw them', async () => {
  const { correction, loads } = correctionOf(SHAKEN);
  expect(worstError(await draw(correction), waves)).toBeLessThan(3);
  expect(loads).toEqual([0, 1, 3]);
});

test('video stays video, borders and all', async () => {
  const { correction } = correctionOf(SHAKEN, undefined, (rgba) => toYuv(rgba, { matrix: 'bt709', fullRange: false }));
  const picture = await (await run([correction]))[0].load();
  expect(picture.format).toBe('yuv420');
  expect(worstError(toRgba(picture), waves)).toBeLessThan(10);
});

test('a darker neighbour leaves no edge', async () => {
  const { correction } = correctionOf(
    [
      { x: 20, y: 0 },
      { x: -5, y: 0 },
    ],
    (i) => () => Array(3).fill([150, 130][i]),
  );
  expect(worstError(await draw(correction), () => [150, 150, 150])).toBeLessThan(4);
});

const LIGHTS: Record<string, (x: number, y: number) => number[]> = {
  'an exposure step': () => [0.4, 0.4, 0.4],
  'a warm flash': () => [0.62, 0.55, 0.5],
  'a flash that fades down the picture': (_, y) => Array(3).fill(0.4 + y / 400),
};
const DEVELOPERS = { rgba: undefined, video: (rgba) => toYuv(rgba, { matrix: 'bt709', fullRange: false }) };

describe.each(Object.entries(DEVELOPERS))('in %s', (_, develop) => {
  test.each(Object.entries(LIGHTS))('a border matches its frame across %s', async (_, light) => {
    const wall: Scene = (x, y) => [170 + 30 * Math.sin(x / 9), 150 + 30 * Math.cos(y / 7), 130];
    const dimmed: Scene = (x, y) => wall(x, y).map((level, c) => level * light(x, y)[c]);
    for (const scenes of [
      [wall, dimmed],
      [dimmed, wall],
    ]) {
      const { correction } = correctionOf(
        [
          { x: 20, y: 0 },
          { x: -6, y: 0 },
        ],
        (i) => scenes[i],
        develop,
      );
      expect(worstError(await draw(correction), scenes[0])).toBeLessThan(12);
    }
  });

  test('a blended frame is mixed in along its flow, by its shares and at the same brightness', async () => {
    const ripple: Scene = (x, y) => Array(3).fill(20 * Math.sin(x / 1.5) * Math.sin(y / 1.5));
    const plus =
      (share: number, gain = 1): Scene =>
      (x, y) =>
        ripple(x, y).map((level) => gain * (120 + share * level));
    const { correction } = correctionOf(
      [
        { x: 0, y: 0 },
        { x: -6, y: 4 },
      ],
      (i) => [plus(1), plus(-1, 0.8)][i],
      develop,
    );
    const flow = createGrid(SIZE, 4, () => ({ x: 6, y: -4 }));
    const { columns, rows } = flow;
    const shares = Float32Array.from({ length: columns * rows }, (_, i) =>
      i % columns < 70 && i >= 2 * columns ? 0.25 : 0,
    );
    const picture = await draw({
      ...correction,
      neighbours: [],
      blends: [{ frame: correction.neighbours[0].frame, flow, shares }],
    });
    expect(pixelAt(picture, 49, 59)[1]).toBeCloseTo(plus(0.5)(49, 59)[1], -0.6);
    expect(pixelAt(picture, 294, 59)[1]).toBeCloseTo(plus(1)(294, 59)[1], -0.6);
  });
});

test('what no frame saw continues the nearest edge', async () => {
  const { correction } = correctionOf(
    [
      { x: 30, y: 0 },
      { x: 10, y: 0 },
    ],
    () => (x) => [Math.min(255, 5 * x), 90, 90],
  );
  expect(pixelAt(await draw(correction), 2, 100)).toEqual([expect.closeTo(50, -1), 90, 90, 255]);
});

test('black borders are opaque, and clear parts of the frame stay clear', async () => {
  const { correction } = correctionOf(SHAKEN, () => (x) => [50, 60, 70, x > 200 ? 0 : 255]);
  const black = await draw(correction, { border: 'black' });
  expect([pixelAt(black, 5, 100), pixelAt(black, 100, 100)]).toEqual([
    [0, 0, 0, 255],
    [50, 60, 70, 255],
  ]);
  const filled = await draw(correction);
  expect([pixelAt(black, 250, 100)[3], pixelAt(filled, 250, 100)[3], pixelAt(filled, 250, 219)[3]]).toEqual([0, 0, 0]);
});

test('cropping zooms every frame by what the worst one needs', async () => {
  const corrections = [3, 15].map((x) => correctionOf([{ x, y: 0 }]).correction);
  const zoomed: Scene = (x, y) => waves(150 + 0.9 * (x - 150), 110 + 0.9 * (y - 110));
  for (const frame of await run(corrections, { border: 'crop' })) {
    expect(worstError(toRgba(await frame.load()), zoomed)).toBeLessThan(2.5);
  }
});

test('the zoom is bounded', async () => {
  const [{ correction }] = await run([correctionOf([{ x: 90, y: 0 }]).correction], {
    border: 'crop',
    maxCropZoom: 1.1,
  });
  expect(correction.warp.forward({ x: 160, y: 110 }).x).toBeCloseTo(260);
});

test('refined warps are the ones drawn', async () => {
  const { correction } = correctionOf([{ x: 0, y: 0 }]);
  const refine = async () => ({ warp: IDENTITY_WARP, neighbours: [] });
  expect(worstError(await draw({ ...correction, warp: scaleWarp(2), refine }), waves)).toBeLessThanOrEqual(0.5);
});

test('an unknown border is refused at once', () => {
  expect(() => rectify({ border: 'mirror' as 'fill' })).toThrow('fill, crop, black');
});

test('frames of any small size keep their colour, however they are moved', async () => {
  const side = fc.integer({ min: 1, max: 40 });
  const offset = fc.record({ x: fc.double({ min: -50, max: 50, noNaN: true }), y: fc.integer({ min: -9, max: 9 }) });
  const cases = [
    side,
    side,
    fc.array(offset, { minLength: 1, maxLength: 3 }),
    fc.constantFrom('fill', 'crop'),
  ] as const;
  await fc.assert(
    fc.asyncProperty(...cases, async (width, height, offsets, border) => {
      const develop = (rgba) => (width % 3 ? toYuv(rgba, { matrix: 'bt601', fullRange: true }) : rgba);
      const [own, ...neighbours] = shoot({ width, height }, offsets, () => () => [90, 90, 90], develop).placements;
      const picture = await draw({ ...own, neighbours, readout: READOUT, weak: false }, { border });
      expect([picture.width, picture.height, worstError(picture, () => [90, 90, 90])]).toEqual([width, height, 0]);
    }),
  );
});

test('a deep frame is drawn and filled at its depth for those who ask, and in 8 bits for the rest', async () => {
  const level = (x, y) => 200 + x + 0.5 * y;
  const { placements } = shoot(SIZE, SHAKEN);
  const [own, ...neighbours] = placements.map(({ frame, warp }, i) => {
    const data = Uint16Array.from({ length: 3 * 301 * 221 }, (_, at) =>
      Math.round(level((at % 301) + SHAKEN[i].x, (Math.floor(at / 301) % 221) + SHAKEN[i].y)),
    );
    const deep = async () => ({ format: 'yuv', bits: 10, chroma: '4:4:4', ...SIZE, data });
    return { warp, frame: { ...frame, load: Object.assign(() => frame.load(), { deep }) } };
  });
  const [frame] = await run([{ ...own, neighbours, readout: READOUT, weak: false }]);
  const { data } = await frame.load.deep();
  const errors = Array.from(data, (found, at) => Math.abs(found - level(at % 301, Math.floor(at / 301) % 221)));
  expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThan(1.5);
  expect((await frame.load()).format).toBe('rgba');
});
