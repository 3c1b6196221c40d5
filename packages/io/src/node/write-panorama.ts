import { createStage, type Panorama } from '@rollstitch/core';
import { dirname } from 'node:path';
import type { MonoTypeOperatorFunction } from 'rxjs';
import { exifOfPanorama } from '../shared/exif-fields.ts';
import { gpanoXmp } from '../shared/gpano.ts';
import { savedSize, type SavedSizeOptions } from '../shared/saved-size.ts';
import { checkOutput } from './check-output.ts';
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
    const { encode } = await import('./sharp/encode.ts');
    for await (const panorama of panoramas) {
      const { picture, layout } = panorama;
      const frames = layout.placements.map(({ frame }) => frame);
      warnOfToneMapping(frames[0], options);
      options.onProgress?.({ step: 'saving', done: 0, total: 1 });
      await Staging.run(dirname(path), protecting(frames, options), signal, async (staging) => {
        const size = savedSize(path, picture, maxImageSide(path), options);
        const format = imageFormatOf(path);
        const pixels = ((format === 'png' || format === 'tiff') && panorama.deep) || picture;
        const tags = { xmp: gpanoXmp(layout, size), exif: exifOfPanorama(frames, options) };
        const content = await encode(pixels, format, { size, ...tags }).catch((error: unknown) =>
          Promise.reject(writeFailure(path, error)),
        );
        await staging.write(path, content);
      });
      options.onProgress?.({ step: 'saving', done: 1, total: 1 });
      yield panorama;
    }
  });
}
