import { createFrames } from '@rollstitch/core';
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { concat, from, lastValueFrom, throwError, timer, mergeMap } from 'rxjs';
import sharp from 'sharp';
import { withExif } from '../shared/exif-writer.ts';
import { contentsOf, failure, newFolder, newPath, read } from './folder.fixture.ts';
import { card, cardImage, pixelsOf, quarterError, QUARTERS, save } from './image.fixture.ts';
import { readFrames } from './read-frames.ts';
import { writeImages } from './write-images.ts';

const cards = createFrames({ name: 'cards', width: 64, height: 48, frameCount: 4 }, () => card());

it('saves frames exactly, numbered, into a folder that it creates', async () => {
  const folder = join(newFolder(), 'new', 'deeper');
  expect(await lastValueFrom(from(cards.slice(2)).pipe(writeImages(folder)))).toEqual({ path: folder, frameCount: 2 });
  expect(contentsOf(folder)).toEqual(['00002.png', '00003.png']);
  expect((await pixelsOf((await read(folder)).frames[1])).data).toEqual(card().data);
  expect((await sharp(join(folder, '00002.png')).metadata()).hasAlpha).toBe(false);
});

it('turns frames upright and makes their pixels square', async () => {
  const folder = newFolder();
  await lastValueFrom(from([{ ...cards[0], orientation: 6, pixelAspect: 2 }]).pipe(writeImages(folder)));
  const picture = await pixelsOf((await read(folder)).frames[0]);
  expect(picture).toMatchObject({ width: 48, height: 128 });
  expect(
    quarterError(
      picture,
      [2, 0, 3, 1].map((i) => QUARTERS[i]),
    ),
  ).toBe(0);
});

it('names images after their inputs, and loses none whose names collide', async () => {
  const first = await save('a.jpg', cardImage().jpeg());
  const inputs = [first, ...['A.png', 'a-2.jpg'].map((name) => join(dirname(first), name))];
  inputs.slice(1).forEach((path) => copyFileSync(first, path));
  const [folder, warnings] = [newFolder(), []];
  await lastValueFrom(readFrames(inputs).pipe(writeImages(folder, { onWarning: (message) => warnings.push(message) })));
  expect(contentsOf(folder)).toEqual(['A-3.png', 'a-2.png', 'a.png']);
  expect(warnings).toEqual([expect.stringMatching(/A\.png is saved as A-3\.png/)]);
});

it('never writes among its input images', async () => {
  const path = await save('1.png', cardImage().png());
  const before = readFileSync(path);
  await expect(lastValueFrom(readFrames(path).pipe(writeImages(dirname(path), { force: true })))).rejects.toEqual(
    failure('unwritable-output', /holds the input images/),
  );
  expect(readFileSync(path)).toEqual(before);
});

it('replaces files only by force, and adds none when it refuses', async () => {
  const folder = newFolder();
  await lastValueFrom(from(cards.slice(3)).pipe(writeImages(folder)));
  await expect(lastValueFrom(from(cards).pipe(writeImages(folder)))).rejects.toEqual(
    failure('unwritable-output', /00003\.png: it exists.*force/),
  );
  expect(contentsOf(folder)).toEqual(['00003.png']);
  await lastValueFrom(from(cards).pipe(writeImages(folder, { force: true })));
  expect(contentsOf(folder)).toHaveLength(4);
});

it('leaves nothing when its source fails', async () => {
  const [folder, error] = [newPath('out'), new Error('no light')];
  const failing = concat(from(cards), timer(50).pipe(mergeMap(() => throwError(() => error))));
  await expect(lastValueFrom(failing.pipe(writeImages(folder)))).rejects.toBe(error);
  expect([existsSync(folder), contentsOf(dirname(folder))]).toEqual([false, []]);
});

it("keeps a TIFF's 16 bits, focal length and camera", async () => {
  const tiff = await cardImage().toColourspace('rgb16').tiff({ compression: 'lzw' }).toBuffer();
  const [source, folder] = [newPath('a.tif'), newFolder()];
  writeFileSync(source, withExif(tiff, { Make: 'Acme', FocalLengthIn35mmFilm: [26] }));
  await lastValueFrom(readFrames(source).pipe(writeImages(folder)));
  const [frame] = (await read(folder)).frames;
  expect(frame).toMatchObject({ exif: { Make: 'Acme' }, focalPx: expect.closeTo((26 * 80) / 43.267, 1) });
  expect((await frame.load.deep()).data).toEqual((await (await read(source)).frames[0].load.deep()).data);
});
