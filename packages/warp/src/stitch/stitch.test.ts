import { IDENTITY_WARP, scaleWarp, toRgba, toYuv, type Layout } from '@rollstitch/core';
import fc from 'fast-check';
import { firstValueFrom, of } from 'rxjs';
import { flatLayout, paint, pixelAt, shoot, waves, worstError, type Scene } from '../scene.fixture.ts';
import { matchExposure } from './exposure.ts';
import { linearBlend } from './linear-blend.ts';
import { nearestCentreSeams } from './seams.ts';
import { stitch, type StitchOptions } from './stitch.ts';

const FRAME = { width: 240, height: 160 };
const draw = (layout: Layout, options?: StitchOptions) => firstValueFrom(of(layout).pipe(stitch(options)));
const inRow = (...xs: number[]) => xs.map((x) => ({ x, y: 0 }));
const times =
  (gain: number, scene: Scene): Scene =>
  (x, y) =>
    scene(x, y).map((level) => gain * level);
/** A scene through a camera that has a shoulder, at another exposure. */
const exposed =
  (gain: number, scene: Scene): Scene =>
  (x, y) =>
    scene(x, y).map((level) => (gain * level) / (1 + (gain ** 4 - 1) * (level / 255) ** 4) ** 0.25);
const grey: Scene = () => [120, 120, 120];

/** The largest step of green between neighbours in a row, with the step round the wrap. */
function worstStep(picture, y, wraps = false) {
  const greens = Array.from({ length: picture.width }, (_, x) => pixelAt(picture, x, y)[1]);
  return Math.max(...greens.map((green, x) => Math.abs(green - (x > 0 || wraps ? greens.at(x - 1)! : green))));
}

test('one frame in place comes out as it went in', async () => {
  const { placements } = shoot({ width: 701, height: 503 }, inRow(0));
  const { picture } = await draw(flatLayout(701, 503, placements));
  expect(Buffer.compare(picture.data, paint({ width: 701, height: 503 }, waves).data)).toBe(0);
});

test.each([
  ['the defaults', {}],
  ['a linear blend', { blend: linearBlend() }],
  ['plain seams', { seams: nearestCentreSeams(), exposure: false as const }],
])('frames that agree give the scene with %s', async (_, options) => {
  const { placements } = shoot(FRAME, inRow(0, 90.3, 201.6, 300));
  const { picture } = await draw(flatLayout(540, 160, placements), options);
  expect([picture.width, picture.height]).toEqual([540, 160]);
  expect(worstError(picture, waves)).toBeLessThan(2.5);
});

test('a frame that would only add seams is not reported as drawn', async () => {
  const { placements } = shoot(FRAME, inRow(0, 50, 100), (i) => (i === 1 ? grey : waves));
  const { layout } = await draw(flatLayout(340, 160, placements), { exposure: false });
  expect(layout.placements.map(({ frame }) => frame.index)).toEqual([0, 2]);
});

test('video frames are drawn in colour', async () => {
  const colour = { matrix: 'bt709', fullRange: false } as const;
  const { placements } = shoot({ width: 641, height: 481 }, inRow(0, 300), undefined, (rgba) => toYuv(rgba, colour));
  expect(worstError((await draw(flatLayout(941, 481, placements))).picture, waves)).toBeLessThan(8);
});

test('exactly the pixels that a frame covers are opaque, and no rim is dark', async () => {
  const offset = fc.record({ x: fc.integer({ min: 0, max: 300 }), y: fc.integer({ min: 0, max: 200 }) });
  await fc.assert(
    fc.asyncProperty(fc.array(offset, { minLength: 1, maxLength: 4 }), async (offsets) => {
      const { placements } = shoot({ width: 600, height: 400 }, offsets, () => grey);
      const { picture } = await draw(flatLayout(900, 600, placements), { crop: false });
      const covered = (x, y) => offsets.some((o) => x >= o.x && x < o.x + 600 && y >= o.y && y < o.y + 400);
      expect(worstError(picture, (x, y) => (covered(x, y) ? grey(x, y) : [0, 0, 0, 0]))).toBe(0);
    }),
    { numRuns: 3 },
  );
});

test('frames and canvases of any small size keep their colour, whatever the options', async () => {
  const side = fc.integer({ min: 1, max: 40 });
  const options = fc.record({ crop: fc.boolean(), maxPixels: fc.integer({ min: 1, max: 3000 }) });
  await fc.assert(
    fc.asyncProperty(side, side, fc.nat(45), options, async (width, height, shift, options) => {
      const { placements } = shoot({ width, height }, inRow(0, shift), () => grey);
      const { picture, layout } = await draw(flatLayout(width + shift, height, placements), options);
      expect(picture.data.length).toBe(4 * layout.width * layout.height);
      expect(picture.width * picture.height).toBeLessThanOrEqual(options.maxPixels);
      expect(worstError(picture, grey, ({ x, y }) => shift <= width || pixelAt(picture, x, y)[3] > 0)).toBe(0);
    }),
  );
});

test('drifting exposure and vignetting are undone', async () => {
  const offsets = inRow(0, 80, 160, 240, 320);
  const shaded =
    (i: number): Scene =>
    (x, y) => {
      const radius2 = ((x - offsets[i].x - 119.5) ** 2 + (y - 79.5) ** 2) / (120 ** 2 + 80 ** 2);
      return exposed([0.8, 1.2, 1, 0.9, 1.15][i] * Math.exp(-0.3 * radius2), waves)(x, y);
    };
  const { picture } = await draw(flatLayout(560, 160, shoot(FRAME, offsets, shaded).placements));
  expect(worstError(picture, waves)).toBeLessThan(7);
});

test('a sweep from shade to sun keeps most of its adaptation, without a step', async () => {
  const { placements } = shoot(
    FRAME,
    inRow(0, 120, 240, 360, 480),
    (i) => (x) => grey(0, 0).map((level) => level * 2 ** ((x - 120 * i - 120) / 360)),
  );
  const { picture } = await draw(flatLayout(720, 160, placements), { exposure: matchExposure({ vignetting: false }) });
  // At one exposure, the middles of the outer frames would be 76 and 190.
  expect(pixelAt(picture, 120, 80)[1]).toBeGreaterThan(88);
  expect(pixelAt(picture, 600, 80)[1]).toBeLessThan(165);
  expect(worstStep(picture, 80)).toBeLessThanOrEqual(2);
});

test('a burnt-out sky stays white in a frame that is darkened', async () => {
  const sceneOf =
    (i: number): Scene =>
    (x, y) =>
      y < 40 ? [255, 255, 255] : exposed([1.2, 0.8][i], waves)(x, y);
  const { picture } = await draw(flatLayout(340, 160, shoot(FRAME, inRow(0, 100), sceneOf).placements));
  expect(
    worstError(
      picture,
      () => [255, 255, 255],
      ({ y }) => y < 30,
    ),
  ).toBeLessThanOrEqual(1);
});

test('a sharp frame wins over a blurred one', async () => {
  const fine: Scene = (x, y) => Array(3).fill(120 + 10 * Math.sin(2 * x) * Math.sin(2 * y));
  const { picture } = await draw(flatLayout(340, 160, shoot(FRAME, inRow(0, 100), (i) => [grey, fine][i]).placements));
  expect(worstError(picture, fine, ({ x }) => x > 120)).toBeLessThan(3);
});

test('blending hides a step of brightness, and leaves the frames alone far from it', async () => {
  const { placements } = shoot(FRAME, inRow(0, 160), (i) => times([1, 1.25][i], grey));
  const { picture } = await draw(flatLayout(400, 160, placements), { exposure: false });
  expect(worstStep(picture, 80)).toBeLessThanOrEqual(2);
  expect([pixelAt(picture, 10, 80)[1], pixelAt(picture, 390, 80)[1]]).toEqual([120, 150]);
});

test('a passer-by on the middle line is shown whole or not at all, without a glow', async () => {
  const isPerson = (x, y) => Math.abs(x - 170) < 25 && Math.abs(y - 80) < 40;
  const withPerson: Scene = (x, y) => (isPerson(x, y) ? [250, 20, 240] : waves(x, y));
  const layout = flatLayout(340, 160, shoot(FRAME, inRow(0, 100), (i) => [withPerson, waves][i]).placements);
  const errorOf = ({ picture }) => Math.min(worstError(picture, waves), worstError(picture, withPerson));
  expect(errorOf(await draw(layout))).toBeLessThan(4);
  expect(errorOf(await draw(layout, { seams: nearestCentreSeams() }))).toBeGreaterThan(50);
});

test('a frame that only adds seams is left out, unless it is pinned', async () => {
  const { placements } = shoot(FRAME, inRow(0, 50, 100), (i) => [waves, grey, waves][i]);
  const layout = flatLayout(340, 160, placements);
  expect(worstError((await draw(layout, { exposure: false })).picture, waves)).toBeLessThan(4);
  const { picture } = await draw(layout, { exposure: false, pin: [1] });
  expect(worstError(picture, grey, ({ x, y }) => Math.hypot(x - 170, y - 80) < 20)).toBeLessThan(10);
});

test('a hole in one frame is filled by another, and otherwise stays clear', async () => {
  const inHole = (x, y) => Math.abs(y - 80) < 10 && (Math.abs(x - 40) < 10 || Math.abs(x - 130) < 10);
  const holed: Scene = (x, y) => (inHole(x, y) ? [255, 0, 0, 0] : waves(x, y));
  const { placements } = shoot(FRAME, inRow(0, 100), (i) => [holed, waves][i]);
  const { picture } = await draw(flatLayout(340, 160, placements), { crop: false });
  expect(worstError(picture, (x, y) => (x < 100 && inHole(x, y) ? [0, 0, 0, 0] : waves(x, y)))).toBeLessThan(2.5);
});

describe('a full circle', () => {
  const circle = (sceneOf?: (index: number) => Scene): Layout => {
    const offsets = [-100, 60, 220, 380].map((x, i) => ({ x, y: [0, 7, 3, 10][i] }));
    const placements = shoot(FRAME, offsets, sceneOf).placements.map(({ frame, warp }, i) => {
      const nearest = (x: number) => x - 640 * Math.round((x - offsets[i].x - 120) / 640);
      return { frame, warp: { ...warp, inverse: ({ x, y }) => warp.inverse({ x: nearest(x), y }) } };
    });
    const projection = { kind: 'cylindrical', radiusPx: 320 / Math.PI, horizonY: 85, wraps: true } as const;
    return { width: 640, height: 170, placements, projection };
  };

  test('keeps its width, and its horizon follows the crop', async () => {
    const { picture, layout } = await draw(circle());
    expect(layout).toMatchObject({ width: 640, height: 150, projection: { horizonY: 75, wraps: true } });
    expect(worstError(picture, (x, y) => waves(x, y + 10))).toBeLessThan(2.5);
  });

  test('no longer wraps when a part of it is kept', async () => {
    const { picture, layout } = await draw(circle(), { crop: { x: 500, y: 20, width: 140, height: 100 } });
    expect(layout).toMatchObject({ width: 140, height: 100, projection: { horizonY: 65, wraps: false } });
    expect(worstError(picture, (x, y) => waves(x + 500, y + 20))).toBeLessThan(2.5);
  });

  test('has no step at the wrap', async () => {
    const layout = circle((i) => times([1, 1.1, 1.2, 1.3][i], grey));
    expect(worstStep((await draw(layout, { exposure: false })).picture, 70, true)).toBeLessThanOrEqual(2);
  });

  test('still closes when scaled', async () => {
    const { layout } = await draw(circle(), { maxSide: 333 });
    expect(2 * Math.PI * (layout.projection as { radiusPx: number }).radiusPx).toBeCloseTo(333);
    expect(layout.width).toBe(333);
  });
});

test.each([0.7, 0.3])('a canvas scaled by %d to fit does not alias', async (scale) => {
  const stripes: Scene = (x) => Array(3).fill(x % 2 ? 200 : 40);
  const warnings: string[] = [];
  const maxPixels = 400 * 160 * scale ** 2;
  const layout = flatLayout(400, 160, shoot(FRAME, inRow(0, 160), () => stripes).placements);
  const { picture } = await draw(layout, { maxPixels, onWarning: (message) => warnings.push(message) });
  expect(picture.width * picture.height).toBeLessThanOrEqual(maxPixels + 1e-6);
  expect(picture.width).toBe(Math.round(400 * scale));
  expect(worstError(picture, grey)).toBeLessThan(scale > 0.5 ? 40 : 20);
  expect(warnings).toEqual([expect.stringContaining('scaled from 400×160')]);
});

test('the layout of a cropped panorama maps onto its picture', async () => {
  const { placements } = shoot(FRAME, [
    { x: 0, y: 12 },
    { x: 100, y: 0 },
  ]);
  const { picture, layout } = await draw(flatLayout(340, 172, placements));
  expect([layout.width, layout.height, picture.data.length]).toEqual([340, 148, 4 * 340 * 148]);
  expect(layout.placements[1].warp.forward({ x: 0, y: 12 })).toEqual({ x: 100, y: 0 });
});

test("a user's rectangle is that part of the whole canvas, and the map tells whose it is", async () => {
  const layout = flatLayout(440, 160, shoot(FRAME, inRow(0, 200)).placements.toReversed());
  const { picture, frameMap } = await draw(layout, { crop: { x: 120, y: 30, width: 300, height: 100 } });
  expect([picture.width, picture.height]).toEqual([300, 100]);
  expect(worstError(picture, (x, y) => waves(x + 120, y + 30))).toBeLessThan(2.5);
  const frameAt = (x) => frameMap!.indices[Math.floor((x / 300) * frameMap!.width)];
  expect([0, 75, 125, 299].map(frameAt)).toEqual([0, 0, 1, 1]);
  await expect(draw(layout, { crop: { x: 141, y: 0, width: 300, height: 9 } })).rejects.toThrow('440×160');
});

test.each([1, 0.5])('16-bit photos keep levels that 8 bits lose, at a scale of %d', async (scale) => {
  const ramp = (x) => 1000 + 3 * x;
  const placements = shoot({ width: 60, height: 20 }, inRow(0, 30)).placements.map(({ frame, warp }) => {
    const data = new Uint16Array(4 * 60 * 20).map((_, i) =>
      i % 4 < 3 ? ramp(30 * frame.index + ((i >> 2) % 60)) : 65535,
    );
    const deep = { format: 'rgba16', width: 60, height: 20, data } as const;
    const load = Object.assign(async () => toRgba(deep), { deep: async () => deep });
    return { frame: { ...frame, footage: { ...frame.footage, kind: 'images' as const }, load }, warp };
  });
  const { picture, deep } = await draw(flatLayout(90, 20, placements), { maxSide: 90 * scale });
  expect(picture.data).toEqual(toRgba(deep!).data);
  for (let x = 0; x < 90 * scale; x++)
    expect(Math.abs(deep!.data[4 * x] - ramp((x + 0.5) / scale - 0.5))).toBeLessThan(3);
});

test('frames are loaded once, in rising order', async () => {
  const { placements, loads } = shoot(FRAME, inRow(200, 100, 0));
  await draw(flatLayout(440, 160, placements.toReversed()));
  expect(loads).toEqual([0, 1, 2]);
});

test.each([1e7, Infinity, NaN, 0])('a canvas %d wide is refused before anything is loaded', async (width) => {
  const { frames, loads } = shoot(FRAME, inRow(0));
  const layout = flatLayout(width, 160, [{ frame: frames[0], warp: IDENTITY_WARP }]);
  await expect(draw(layout)).rejects.toMatchObject({ code: 'runaway-canvas' });
  expect(loads).toEqual([]);
});

test('a frame off the canvas or placed nowhere is passed over', async () => {
  const { placements, frames } = shoot(FRAME, inRow(0, 5000, 0));
  placements[2] = { frame: frames[2], warp: scaleWarp(NaN) };
  expect(worstError((await draw(flatLayout(240, 160, placements))).picture, waves)).toBeLessThan(1);
});

test("a user's plain functions replace each part", async () => {
  const layout = flatLayout(240, 160, shoot(FRAME, inRow(0, 0), (i) => [waves, grey][i]).placements);
  const { picture } = await draw(layout, {
    exposure: ({ layers }) => layers.map(() => () => [1, 0.5, 100]),
    seams: ({ width, height }) => new Int32Array(width * height).fill(1),
    blend: ({ layers }, owners) => ({
      weights: layers.map(({ depth }, i) => depth.map(() => Number(i === owners[0]))),
    }),
  });
  expect(worstError(picture, () => [120, 61, 255])).toBe(0);
  await expect(draw(layout, { seams: () => new Int32Array(3) })).rejects.toMatchObject({ code: 'invalid-option' });
});
