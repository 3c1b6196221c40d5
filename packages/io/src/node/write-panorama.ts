import { createStage, type Frame, type Layout, type Panorama, type RgbaPicture, type Size } from '@rollstitch/core';
import { dirname, join } from 'node:path';
import type { MonoTypeOperatorFunction, OperatorFunction } from 'rxjs';
import { exifOfPanorama } from '../shared/exif-fields.ts';
import { gpanoXmp } from '../shared/gpano.ts';
import { savedSize, type SavedSizeOptions } from '../shared/saved-size.ts';
import { checkApartFromImages, checkOutput } from './check-output.ts';
import { imageFormatOf, maxImageSide } from './output-formats.ts';
import { Staging } from './staging.ts';
import { writeFailure } from './system-errors.ts';
import { protecting, warnOfToneMapping, type WriteOptions } from './write-options.ts';

/**
 * Saves a panorama as JPEG, PNG, WebP, TIFF or AVIF, by the path's extension, and passes it on once it is written.
 * It gets its frames' camera, date and place, GPano tags if it is spherical, and 16 bits if it has them and the format
 * holds them. One that is too large for the format is scaled to fit, with a warning.
 *
 * @example
 * layouts.pipe(stitch({ maxSide: maxImageSide('pano.jpg') }), writePanorama('pano.jpg'));
 */
export function writePanorama(
  path: string,
  options: WriteOptions & SavedSizeOptions = {},
): MonoTypeOperatorFunction<Panorama> {
  return createStage(async function* (panoramas, signal) {
    checkOutput(path, { ...options, kind: 'image' });
    // sharp loads while the decoder starts, not after all the work.
    await import('./sharp/encode.ts');
    for await (const panorama of panoramas) {
      await Staging.run(dirname(path), protecting(framesOf(panorama), options), signal, (staging) =>
        stage(staging, path, panorama, options),
      );
      yield panorama;
    }
  });
}

/** A panorama that {@link writePanoramas} has saved, at the size of its file. */
export interface WrittenPanorama extends Size {
  readonly path: string;
  readonly layout: Layout;
}

/**
 * Saves every panorama into a folder, all of them or none, as `panorama-1.jpg` and so on, and then tells of each.
 * One with 16 bits or with clear parts is a PNG.
 *
 * @example
 * readFrames('holiday/').pipe(makePanorama({ all: true }), writePanoramas('panoramas/'));
 */
export function writePanoramas(
  folder: string,
  options: WriteOptions & SavedSizeOptions = {},
): OperatorFunction<Panorama, WrittenPanorama> {
  return createStage(async function* (panoramas, signal) {
    checkOutput(folder, { ...options, kind: 'folder' });
    const written: WrittenPanorama[] = [];
    await Staging.run(folder, options, signal, async (staging) => {
      for await (const panorama of panoramas) {
        const { picture, deep, layout } = panorama;
        checkApartFromImages(folder, protecting(framesOf(panorama), options).inputs);
        const path = join(folder, `panorama-${written.length + 1}.${deep || !isOpaque(picture) ? 'png' : 'jpg'}`);
        written.push({ path, layout, ...(await stage(staging, path, panorama, options)) });
      }
    });
    yield* written;
  });
}

/** Encodes a panorama and stages its file. Returns the size that it has there. */
async function stage(
  staging: Staging,
  path: string,
  panorama: Panorama,
  options: WriteOptions & SavedSizeOptions,
): Promise<Size> {
  const { encode } = await import('./sharp/encode.ts');
  const { picture, layout } = panorama;
  warnOfToneMapping(framesOf(panorama)[0], options);
  options.onProgress?.({ step: 'saving', done: 0, total: 1 });
  const size = savedSize(path, picture, maxImageSide(path), options);
  const format = imageFormatOf(path);
  const pixels = ((format === 'png' || format === 'tiff') && panorama.deep) || picture;
  const tags = { xmp: gpanoXmp(layout, size), exif: exifOfPanorama(framesOf(panorama), options) };
  const content = await encode(pixels, format, { size, ...tags }).catch((error: unknown) =>
    Promise.reject(writeFailure(path, error)),
  );
  await staging.write(path, content);
  options.onProgress?.({ step: 'saving', done: 1, total: 1 });
  return size;
}

function framesOf({ layout }: Panorama): Frame[] {
  return layout.placements.map(({ frame }) => frame);
}

function isOpaque({ data }: RgbaPicture): boolean {
  for (let i = 3; i < data.length; i += 4) if (data[i] < 255) return false;
  return true;
}
