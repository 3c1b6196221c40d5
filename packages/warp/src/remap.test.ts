import {
  clamp,
  createGrey,
  createRgba,
  createYuv,
  homographyWarp,
  IDENTITY_WARP,
  NOWHERE,
  planesOf,
  scaleWarp,
} from '@rollstitch/core';
import type { Warp } from '@rollstitch/core';
import { createRandom } from '@rollstitch/math';
import fc from 'fast-check';
import type { AnyPicture } from './planes.ts';
import { remap } from './remap.ts';
import { paint, pixelAt } from './scene.fixture.ts';

const COLOUR = { matrix: 'bt709', fullRange: false } as const;
const sizes = fc.record({ width: fc.integer({ min: 1, max: 70 }), height: fc.integer({ min: 1, max: 20 }) });
const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });

function withNoise<P extends AnyPicture>(picture: P, seed: number): P {
  const random = createRandom(seed);
  picture.data.forEach((_, i) => (picture.data[i] = 256 * random()));
  return picture;
}

/** Catmull-Rom interpolation in floating point, with the edge continued. */
function reference({ width, height, data, format }: AnyPicture, x: number, y: number, channel = 0, most = 255): number {
  const weight = (t: number) => (t < 1 ? (1.5 * t - 2.5) * t * t + 1 : ((2.5 - 0.5 * t) * t - 4) * t + 2);
  [x, y] = [clamp(x, 0, width - 1), clamp(y, 0, height - 1)];
  let sum = 0;
  for (let row = Math.floor(y) - 1; row <= Math.floor(y) + 2; row++) {
    for (let column = Math.floor(x) - 1; column <= Math.floor(x) + 2; column++) {
      const i = clamp(row, 0, height - 1) * width + clamp(column, 0, width - 1);
      sum +=
        weight(Math.abs(column - x)) *
        weight(Math.abs(row - y)) *
        data[format.startsWith('rgba') ? 4 * i + channel : i];
    }
  }
  return clamp(sum, 0, most);
}

/** Mostly slight turns and zooms, which take the fast paths, but also any. */
const warps = fc
  .tuple(
    fc.oneof(between(-0.03, 0.03), between(-3.2, 3.2)),
    fc.oneof(between(0.98, 1.02), between(0.3, 3)),
    between(-6, 6),
    between(-6, 6),
  )
  .map(([angle, zoom, x, y]) => {
    const [c, s] = [zoom * Math.cos(angle), zoom * Math.sin(angle)];
    return homographyWarp([c, -s, x, s, c, y, 0, 0, 1]);
  });

/** Positions and weights are rounded to 1/128, which on pure noise is worth up to this many levels. */
const NOISE_TOLERANCE = 6;

function worstDeparture(source: AnyPicture, drawn: AnyPicture, inverse: Warp['inverse']): number {
  const channels = source.format === 'rgba' ? 4 : 1;
  return drawn.data.reduce((worst, level, at) => {
    const i = Math.floor(at / channels);
    const { x, y } = inverse({ x: i % drawn.width, y: Math.floor(i / drawn.width) });
    return Math.max(worst, Math.abs(level - reference(source, x, y, at % channels)));
  }, 0);
}

test('the identity reproduces every format exactly', () => {
  fc.assert(
    fc.property(sizes, fc.integer(), (size, seed) => {
      for (const blank of [createGrey(size), createRgba(size), createYuv(size, COLOUR)]) {
        const { picture, coverage } = remap(withNoise(blank, seed), IDENTITY_WARP, size);
        expect({ ...picture, data: Buffer.compare(picture.data, blank.data) }).toEqual({ ...blank, data: 0 });
        expect(coverage.data.every((level) => level === 255)).toBe(true);
      }
    }),
  );
});

test('grey and RGBA pictures agree with plain bicubic interpolation', () => {
  fc.assert(
    fc.property(sizes, sizes, warps, fc.integer(), (from, to, warp, seed) => {
      const rgba = withNoise(createRgba(from), seed);
      for (let i = 3; i < rgba.data.length; i += 4) rgba.data[i] = 255;
      for (const source of [withNoise(createGrey(from), seed), rgba]) {
        const { picture } = remap(source, warp, to, { outside: 'edge' });
        expect(worstDeparture(source, picture, warp.inverse)).toBeLessThan(NOISE_TOLERANCE);
      }
    }),
  );
});

test('chroma is drawn where it lies: on the even columns and between the rows', () => {
  fc.assert(
    fc.property(sizes, warps, fc.integer(), (size, warp, seed) => {
      const source = withNoise(createYuv(size, COLOUR), seed);
      const drawn = planesOf(remap(source, warp, size, { outside: 'edge' }).picture);
      const inChroma = ({ x, y }) => {
        const luma = warp.inverse({ x: 2 * x, y: 2 * y + 0.5 });
        return { x: luma.x / 2, y: (luma.y - 0.5) / 2 };
      };
      planesOf(source).forEach((plane, i) => {
        expect(worstDeparture(plane, drawn[i], i === 0 ? warp.inverse : inChroma)).toBeLessThan(NOISE_TOLERANCE);
      });
    }),
  );
});

test('what lies outside the source is uncovered, and clear or black', () => {
  const size = { width: 12, height: 2 };
  const shift = scaleWarp(1, { x: 2.4, y: 0 });
  const white = paint(size, () => [255, 255, 255]);
  expect([...remap(white, shift, size).coverage.data.subarray(0, 4)]).toEqual([0, 0, 255, 255]);
  expect(pixelAt(remap(white, shift, size).picture, 1, 0)).toEqual([0, 0, 0, 0]);
  expect(pixelAt(remap(white, shift, size, { outside: 'black' }).picture, 1, 0)).toEqual([0, 0, 0, 255]);
  const planes = planesOf(remap(createYuv(size, COLOUR), shift, size).picture);
  expect(planes.map(({ data }) => [data[0], data[3]])).toEqual([
    [16, 0],
    [128, 0],
    [128, 0],
  ]);
});

test('where the warp goes nowhere, nothing is covered', () => {
  const size = { width: 200, height: 100 };
  const { coverage } = remap(createGrey(size), { ...IDENTITY_WARP, inverse: (p) => (p.x > 90 ? NOWHERE : p) }, size);
  expect(coverage.data.every((level, i) => (i % 200 > 90 ? level === 0 : level === 255 || i % 200 > 85))).toBe(true);
});

test('the colour of clear pixels does not bleed', () => {
  const size = { width: 16, height: 8 };
  const source = paint(size, (x) => (x < 8 ? [0, 200, 0, 255] : [255, 0, 255, 0]));
  expect(pixelAt(remap(source, scaleWarp(1, { x: 0.5, y: 0 }), size).picture, 8, 4)).toEqual([0, 200, 0, 128]);
});

test('a size that is not whole pixels is refused', () => {
  expect(() => remap(createGrey({ width: 4, height: 4 }), IDENTITY_WARP, { width: 2.5, height: 0 })).toThrow('2.5×0');
});

test('deep planes follow the reference at any depth and chroma size, and never pass their white', () => {
  const chromas = fc.constantFrom(['4:2:0', 2, 2], ['4:2:2', 2, 1], ['4:4:4', 1, 1]);
  fc.assert(
    fc.property(sizes, warps, fc.constantFrom(8, 10, 12, 16), chromas, (size, warp, bits, [chroma, stepX, stepY]) => {
      const [width, height] = [Math.ceil(size.width / stepX), Math.ceil(size.height / stepY)];
      const [random, most] = [createRandom(bits), 2 ** bits - 1];
      const length = size.width * size.height + 2 * width * height;
      const data = (bits > 8 ? Uint16Array : Uint8Array).from({ length }, () => (random() < 0.5 ? 0 : most));
      const source = { format: 'yuv', bits, chroma, colour: COLOUR, ...size, data } as const;
      expect(remap(source, IDENTITY_WARP, size).picture).toEqual(source);
      const v = { format: 'grey', width, height, data: data.subarray(-width * height) } as const;
      const drawn = remap(source, warp, size, { outside: 'edge' }).picture.data.subarray(-width * height);
      const siting = (stepY - 1) / 2;
      const errors = Array.from(drawn, (level, i) => {
        const { x, y } = warp.inverse({ x: stepX * (i % width), y: stepY * Math.floor(i / width) + siting });
        return Math.abs(level - reference(v, x / stepX, (y - siting) / stepY, 0, most));
      });
      expect(Math.max(...errors) / most).toBeLessThan(NOISE_TOLERANCE / 255);
      expect(Math.max(...drawn)).toBeLessThanOrEqual(most);
    }),
    { numRuns: 60 },
  );
});

test('a 16-bit ramp is shifted to the level, and what lies outside is black', () => {
  const size = { width: 40, height: 8 };
  const data = Uint16Array.from({ length: 4 * 40 * 8 }, (_, i) => (i % 4 === 3 ? 65535 : 300 + 4 * ((i >> 2) % 40)));
  const { picture } = remap({ format: 'rgba16', ...size, data }, scaleWarp(1, { x: 2.25, y: 0 }), size, {
    outside: 'black',
  });
  expect([...picture.data.subarray(0, 4)]).toEqual([0, 0, 0, 65535]);
  expect([...picture.data.subarray(40, 44)]).toEqual([331, 331, 331, 65535]);
});
