import { existsSync, readdirSync } from 'node:fs';
import { createRgba } from '@rollstitch/core';
import { lastValueFrom, NEVER, of, concat, throwError, timer, mergeMap } from 'rxjs';
import sharp from 'sharp';
import { encodeImage } from './encode-image.ts';
import { failure, newPath, read } from './folder.fixture.ts';
import { card, cardImage, pixelsOf, quarterError, save } from './image.fixture.ts';
import { writePanorama, writePanoramas } from './write-panorama.ts';

const SPHERE = { kind: 'spherical', radiusPx: 100, horizonY: 9.5, wraps: false };

function panoramaOf(picture, projection = { kind: 'plane' }, placements = []) {
  return { picture, layout: { width: picture.width, height: picture.height, placements, projection } };
}

async function gpanoOf(path) {
  const { xmpAsString = '' } = await sharp(path).metadata();
  return Object.fromEntries([...xmpAsString.matchAll(/<GPano:(\w+)>([^<]*)/g)].map(([, name, value]) => [name, value]));
}

it.each([
  ['pano.JPG', 'jpeg'],
  ['pano.png', 'png'],
  ['pano.webp', 'webp'],
  ['pano.tif', 'tiff'],
  ['pano.avif', 'heif'],
])('saves %s with its place on the sphere', async (name, format) => {
  const [path, panorama] = [newPath(name), panoramaOf(card(), SPHERE)];
  expect(await lastValueFrom(of(panorama).pipe(writePanorama(path)))).toBe(panorama);
  expect(await sharp(path).metadata()).toMatchObject({ format, width: 64, height: 48, hasAlpha: false });
  expect(quarterError(await pixelsOf((await read(path)).frames[0]))).toBeLessThan(4);
  // The sphere is 628 × 314 pixels with its horizon at 157, and the picture starts 10 rows above that.
  expect(await gpanoOf(path)).toMatchObject({
    ProjectionType: 'equirectangular',
    FullPanoWidthPixels: '628',
    FullPanoHeightPixels: '314',
    CroppedAreaImageWidthPixels: '64',
    CroppedAreaImageHeightPixels: '48',
    CroppedAreaLeftPixels: '282',
    CroppedAreaTopPixels: '147',
  });
});

it('leaves other projections untagged', async () => {
  const path = newPath('pano.jpg');
  await lastValueFrom(of(panoramaOf(card(), { ...SPHERE, kind: 'cylindrical' })).pipe(writePanorama(path)));
  expect(await gpanoOf(path)).toEqual({});
});

it('scales a full circle to what WebP holds, tags and all, with a warning', async () => {
  const [path, warnings] = [newPath('pano.webp'), []];
  const panorama = panoramaOf(card(32_766, 8), {
    ...SPHERE,
    radiusPx: 32_766 / (2 * Math.PI),
    horizonY: 3.5,
    wraps: true,
  });
  await lastValueFrom(of(panorama).pipe(writePanorama(path, { onWarning: (message) => warnings.push(message) })));
  expect(await sharp(path).metadata()).toMatchObject({ width: 16_383, height: 4 });
  expect(await gpanoOf(path)).toMatchObject({ FullPanoWidthPixels: '16383', CroppedAreaTopPixels: '4094' });
  expect(warnings).toEqual([expect.stringContaining('scaled from 32766×8 to 16383×4')]);
});

it('scales down to a side that is asked for, without a warning', async () => {
  const [path, warnings] = [newPath('pano.png'), []];
  const writer = writePanorama(path, { maxSide: 30, onWarning: (message) => warnings.push(message) });
  await lastValueFrom(of(panoramaOf(createRgba({ width: 90, height: 12 }))).pipe(writer));
  expect([await sharp(path).metadata(), warnings]).toMatchObject([{ width: 30, height: 4 }, []]);
});

it('checks its path before a panorama arrives', async () => {
  await expect(lastValueFrom(NEVER.pipe(writePanorama(newPath('pano.bmp'))))).rejects.toEqual(
    failure('invalid-option', /\.jpg.*pano\.bmp/),
  );
});

it('never overwrites a photo that it was made from', async () => {
  const path = await save('1.jpg', cardImage().jpeg());
  const panorama = panoramaOf(card(), SPHERE, [{ frame: (await read(path)).frames[0] }]);
  await expect(lastValueFrom(of(panorama).pipe(writePanorama(path, { force: true })))).rejects.toEqual(
    failure('unwritable-output', /it is an input/),
  );
});

it('keeps transparency, which JPEG shows as black', async () => {
  const picture = createRgba({ width: 8, height: 8 });
  picture.data.forEach((_, i) => (picture.data[i] = i % 4 === 3 ? 0 : 200));
  const decoded = async (format) => [
    ...(
      await sharp(await encodeImage(picture, format))
        .raw()
        .toBuffer()
    ).subarray(0, 4),
  ];
  expect(await decoded('png')).toEqual([200, 200, 200, 0]);
  expect(await decoded('jpeg')).toEqual([0, 0, 0, 0]);
});

const EXIF = {
  Make: 'Äcme',
  LensModel: 'Wide (back) 4 mm',
  ExposureTime: [1 / 320],
  ISOSpeedRatings: [200],
  DateTimeOriginal: '2024:05:06 07:08:09',
  GPSLatitudeRef: 'S',
  GPSLatitude: [12, 30, 44.28],
  GPSAltitudeRef: [1],
  GPSAltitude: [33.3],
};

it.each(['jpg', 'png', 'webp', 'tif', 'avif'])(
  'gives a %s the camera, date and place, unless told not to',
  async (end) => {
    const frame = { footage: {}, exif: { ...EXIF, FocalLengthIn35mmFilm: [26] } };
    const tagsWith = async (options) => {
      const path = newPath(`pano.${end}`);
      await lastValueFrom(of(panoramaOf(card(), SPHERE, [{ frame }])).pipe(writePanorama(path, options)));
      const [saved] = (await read(path)).frames;
      expect(quarterError(await pixelsOf(saved))).toBeLessThan(4);
      return saved.exif;
    };
    expect(await tagsWith({})).toEqual(EXIF);
    expect(await tagsWith({ stripMetadata: true })).toBeUndefined();
  },
);

it.each(['png', 'tif'])('keeps every level of 16 bits in a %s', async (end) => {
  const data = Uint16Array.from({ length: 4 * 64 * 48 }, (_, i) => (i % 4 === 3 ? 65535 : 5 * i));
  const [path, deep] = [newPath(`pano.${end}`), { format: 'rgba16', width: 64, height: 48, data }];
  await lastValueFrom(of({ ...panoramaOf(card()), deep }).pipe(writePanorama(path)));
  expect((await (await read(path)).frames[0].load.deep()).data).toEqual(data);
});

it('saves several panoramas into a folder, all or none', async () => {
  const both = of(panoramaOf(card()), panoramaOf(createRgba({ width: 8, height: 8 })));
  const [folder, failed] = [newPath('several'), newPath('failed')];
  expect(await lastValueFrom(both.pipe(writePanoramas(folder)))).toMatchObject({ width: 8, height: 8 });
  expect(readdirSync(folder)).toEqual(['panorama-1.jpg', 'panorama-2.png']);

  const failing = concat(both, timer(100).pipe(mergeMap(() => throwError(() => new Error('late')))));
  await expect(lastValueFrom(failing.pipe(writePanoramas(failed)))).rejects.toThrow('late');
  expect(existsSync(failed)).toBe(false);
});
