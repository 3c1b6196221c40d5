import fc from 'fast-check';
import { shrink, toGrey, toRgba, toYuv, turnUpright } from './convert.ts';
import { createGrey, createRgba, planesOf } from './picture.ts';
import { createRandom } from '@rollstitch/math';

const sizes = fc.record({ width: fc.integer({ min: 1, max: 41 }), height: fc.integer({ min: 1, max: 23 }) });

function withNoise(picture) {
  const random = createRandom(picture.width);
  picture.data.forEach((_, i) => (picture.data[i] = 256 * random()));
  return picture;
}

function flat(size, colour) {
  const picture = createRgba(size);
  picture.data.forEach((_, i) => (picture.data[i] = [...colour, 255][i % 4]));
  return picture;
}

test('shrink averages blocks of grey and RGBA pictures', () => {
  fc.assert(
    fc.property(sizes, fc.integer({ min: 1, max: 10 }), fc.constantFrom(1, 4), (size, factor, channels) => {
      const picture = withNoise(channels === 1 ? createGrey(size) : createRgba(size));
      const small = shrink(picture, factor);
      small.data.forEach((value, i) => {
        const pixel = Math.floor(i / channels);
        const [x, y] = [(pixel % small.width) * factor, Math.floor(pixel / small.width) * factor];
        let sum = 0;
        for (let k = 0; k < factor ** 2; k++) {
          sum +=
            picture.data[((y + Math.floor(k / factor)) * size.width + x + (k % factor)) * channels + (i % channels)];
        }
        expect(Math.abs(value - sum / factor ** 2)).toBeLessThan(0.501);
      });
    }),
    { numRuns: 40 },
  );
});

test('toGrey weighs the channels as BT.601 does', () => {
  const picture = withNoise(createRgba({ width: 13, height: 5 }));
  toGrey(picture).data.forEach((value, i) => {
    const [r, g, b] = picture.data.subarray(4 * i);
    expect(Math.abs(value - (0.299 * r + 0.587 * g + 0.114 * b))).toBeLessThan(0.51);
  });
});

test.each([
  ['bt601', false, [81, 90, 240]],
  ['bt709', false, [63, 102, 240]],
  ['bt601', true, [76, 85, 255]],
])('pure red in %s, full range %s, has the standard code values', (matrix, fullRange, expected) => {
  const planes = planesOf(toYuv(flat({ width: 3, height: 3 }, [255, 0, 0]), { matrix, fullRange }));
  expect(planes.map(({ data }) => data.at(-1))).toEqual(expected);
});

test('any colour survives the trip through video at any size', () => {
  const byte = fc.integer({ min: 0, max: 255 });
  const colours = fc.record({ matrix: fc.constantFrom('bt601', 'bt709', 'bt2020'), fullRange: fc.boolean() });
  fc.assert(
    fc.property(sizes, fc.tuple(byte, byte, byte), colours, (size, rgb, colour) => {
      const picture = flat(size, rgb);
      const errors = toRgba(toYuv(picture, colour)).data.map((value, i) => Math.abs(value - picture.data[i]));
      expect(Math.max(...errors)).toBeLessThanOrEqual(2);
    }),
  );
});

test('a colour gradient keeps its place through video', () => {
  const picture = createRgba({ width: 16, height: 16 });
  picture.data.forEach((_, i) => (picture.data[i] = [((i >> 2) % 16) * 16, 90, (i >> 6) * 16, 255][i % 4]));
  const back = toRgba(toYuv(picture, { matrix: 'bt709', fullRange: true }));
  for (const pixel of [16 * 6 + 6, 16 * 7 + 9]) {
    for (let i = 4 * pixel; i < 4 * pixel + 3; i++) expect(Math.abs(back.data[i] - picture.data[i])).toBeLessThan(2);
  }
});

test.each([
  [1, 'abcdef'],
  [2, 'cbafed'],
  [3, 'fedcba'],
  [4, 'defabc'],
  [5, 'adbecf'],
  [6, 'daebfc'],
  [7, 'fcebda'],
  [8, 'cfbead'],
])('EXIF orientation %i shows the rows abc and def as %s', (orientation, expected) => {
  const picture = createRgba({ width: 3, height: 2 });
  [...'abcdef'].forEach((letter, i) => (picture.data[4 * i] = letter.charCodeAt(0)));
  const { data, width } = turnUpright(picture, orientation);
  expect(String.fromCharCode(...data.filter((_, i) => i % 4 === 0))).toBe(expected);
  expect(width).toBe(orientation > 4 ? 2 : 3);
});
