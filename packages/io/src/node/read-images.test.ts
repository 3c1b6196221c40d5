import { loadDeep, toRgba, turnUpright } from '@rollstitch/core';
import { readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import sharp from 'sharp';
import { readHeif } from '../shared/heif.ts';
import { withBytesOf } from './read-bytes.ts';
import { failure, newPath, read } from './folder.fixture.ts';
import { cardImage, makeHeic, pixelsOf, quarterError, QUARTERS, save } from './image.fixture.ts';

const frameOf = async (path) => (await read(path)).frames[0];

it.each([
  ['JPEG', () => cardImage().jpeg({ quality: 98, progressive: true }), 2],
  ['PNG', () => cardImage().png(), 0],
  ['WebP', () => cardImage().webp({ lossless: true }), 0],
  ['TIFF', () => cardImage().tiff({ compression: 'lzw' }), 0],
  ['AVIF', () => cardImage().avif({ quality: 95, effort: 0 }), 2],
  ['a palette', () => cardImage().png({ palette: true }), 0],
  ['16 bits', () => cardImage().toColourspace('rgb16').png(), 1],

  ['a Display P3 profile', () => cardImage().withIccProfile('p3').png(), 2],
  ['16 bits with a Display P3 profile', () => cardImage().toColourspace('rgb16').withIccProfile('p3').png(), 2],
])('reads %s as sRGB, whatever the extension says', async (_, image, tolerance) => {
  const frame = await frameOf(await save('card.dat', image()));
  expect(frame).toMatchObject({ width: 64, height: 48, orientation: 1, footage: { kind: 'images' } });
  expect(quarterError(await pixelsOf(frame))).toBeLessThanOrEqual(tolerance);
});

it.each(['jpeg', 'tiff'])('reads a CMYK %s', async (format) => {
  const printable = sharp({ create: { width: 8, height: 8, channels: 3, background: { r: 180, g: 140, b: 110 } } });
  const path = await save('cmyk.dat', printable.withIccProfile('cmyk').toColourspace('cmyk').toFormat(format));
  expect((await sharp(path).metadata()).space).toBe('cmyk');
  expect(quarterError(await pixelsOf(await frameOf(path)), [[180, 140, 110]])).toBeLessThan(10);
});

it.each(['b-w', 'grey16'])('reads grey (%s) with alpha', async (space) => {
  const grey = sharp(Uint8Array.of(90, 255, 200, 128), { raw: { width: 2, height: 1, channels: 2 } });
  const { data } = await pixelsOf(await frameOf(await save('grey.png', grey.toColourspace(space).png())));
  expect([...data]).toEqual([90, 90, 90, 255, 200, 200, 200, 128]);
});

it.each([1, 2, 3, 4, 5, 6, 7, 8])('keeps orientation %i as stored, and turns as libvips does', async (orientation) => {
  const path = await save('card.jpg', cardImage().withMetadata({ orientation }).jpeg());
  const frame = await frameOf(path);
  const stored = await pixelsOf(frame);
  expect(frame).toMatchObject({ width: 64, height: 48, orientation });
  expect(quarterError(stored)).toBeLessThan(6);
  const upright = await sharp(path).autoOrient().ensureAlpha().raw().toBuffer();
  expect(upright.equals(turnUpright(stored, frame.orientation).data)).toBe(true);
});

it.each([
  ['its profile', false],
  ['its colour box', true],
])("reads a HEIC's primary image in the sensor's orientation, through %s", async (_, isBare) => {
  const frame = await frameOf(await makeHeic(isBare));
  expect(frame).toMatchObject({ width: 64, height: 48, orientation: 6 });
  const [grey, orange] = [
    [128, 128, 128],
    [215, 93, 31],
  ]; // P3 (200, 100, 50) in sRGB.
  expect(quarterError(await pixelsOf(frame), [grey, orange, grey, orange])).toBeLessThan(5);
});

it.each([
  [{ FocalLengthIn35mmFilm: '26' }, (26 * 80) / 43.267],
  [{ FocalLength: '18/1', FocalPlaneXResolution: '254/3', FocalPlaneResolutionUnit: '2' }, 60],
  [{ FocalLength: '18/1' }, undefined],
  [{ FocalLengthIn35mmFilm: '0' }, undefined],
])('takes the focal length from %j', async (tags, focalPx) => {
  const frame = await frameOf(await save('card.jpg', cardImage().withExif({ IFD2: tags }).jpeg()));
  expect(frame.focalPx).toEqual(focalPx && expect.closeTo(focalPx, 1));
});

it('takes the positions from `from` to `to`', async () => {
  const paths = await Promise.all(QUARTERS.map(() => save('card.png', cardImage().png())));
  const { frames } = await read(paths, { from: 1, to: 2 });
  expect(frames.map(({ name, index }) => [index, name])).toEqual([
    [1, paths[1]],
    [2, paths[2]],
  ]);
  await expect(read(paths, { from: 4 })).rejects.toEqual(failure('too-few-frames', /from 0 to 3/));
});

it.each(['png', 'jpeg'])('names a %s that is cut off', async (format) => {
  const noise = sharp({
    create: { width: 200, height: 200, channels: 3, noise: { type: 'gaussian', mean: 128, sigma: 30 } },
  });
  const path = await save(`half.${format}`, noise.toFormat(format));
  truncateSync(path, statSync(path).size >> 1);
  await expect(frameOf(path).then(pixelsOf)).rejects.toEqual(
    failure('unreadable-input', /half\.\w+: the \w+ is damaged, cut off/),
  );
});

it('names a HEIC that is cut off', async () => {
  const path = await makeHeic();
  truncateSync(path, statSync(path).size - 10);
  await expect(frameOf(path)).rejects.toEqual(failure('unreadable-input', /HEIC is damaged, cut off/));
});

it.each([1, 2, 3, 4, 5, 6, 7, 8])('finds orientation %i in the boxes of an AVIF', async (orientation) => {
  const path = await save('card.avif', cardImage().withMetadata({ orientation }).avif({ effort: 0 }));
  expect((await withBytesOf(path, readHeif)).orientation ?? 1).toBe(orientation);
  expect(quarterError(await pixelsOf(await frameOf(path)))).toBeLessThan(8);
});

it.each([
  ['no profile', (image) => image],
  ['a Display P3 profile', (image) => image.withIccProfile('p3')],
])('gives 16 bits with %s as 16-bit sRGB to those who ask', async (_, tagged) => {
  const frame = await frameOf(await save('card.png', tagged(cardImage().toColourspace('rgb16')).png()));
  const deep = await loadDeep(frame);
  expect(deep).toMatchObject({ format: 'rgba16', data: { length: 4 * 64 * 48, 3: 65535 } });
  expect(quarterError(toRgba(deep))).toBeLessThanOrEqual(2);
});

it('refuses a giant image from its header', async () => {
  const png = readFileSync(await save('card.png', cardImage().png()));
  png.writeUInt32BE(40_000, 16);
  png.writeUInt32BE(40_000, 20);
  png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
  const path = newPath('giant.png');
  writeFileSync(path, png);
  await expect(read(path)).rejects.toEqual(failure('limit-exceeded', /giant\.png: at 40000×40000/));
});
