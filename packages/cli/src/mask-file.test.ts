import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createFrames, createRgba } from '@rollstitch/core';
import { writeImages } from '@rollstitch/io';
import { from, lastValueFrom } from 'rxjs';
import { scratchFolder } from './cli.fixture.ts';
import { readMask } from './mask-file.ts';

const path = scratchFolder();
const context = { complete: lastValueFrom };

beforeAll(async () => {
  const picture = createRgba({ width: 32, height: 32 });
  picture.data.set([0, 0, 0, 255, 255, 255, 255, 255, 0, 0, 0, 0]);
  const frames = createFrames({ name: 'masks', ...picture, frameCount: 2 }, () => picture);
  await lastValueFrom(from(frames).pipe(writeImages(path('masks'))));
});

test('black strokes hide, and white and transparent parts do not', async () => {
  const { data } = await readMask(join(path('masks'), readdirSync(path('masks'))[0]), context);
  expect([...data.subarray(0, 3)]).toEqual([0, 255, 255]);
});

test('a missing file and a folder of several are refused by name', async () => {
  await expect(readMask(path('none.png'), context)).rejects.toThrow(/none\.png/);
  await expect(readMask(path('masks'), context)).rejects.toThrow(/--mask takes one image, which .*masks is not/);
});
