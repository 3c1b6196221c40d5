import type { Frame, Panorama, RgbaPicture, Size } from '@rollstitch/core';
import { checkChoice } from '@rollstitch/core/internal';
import { embedTags } from '../shared/embed-tags.ts';
import { detailOf, unwritable } from '../shared/errors.ts';
import { exifOfPanorama, type MetadataOptions } from '../shared/exif-fields.ts';
import { gpanoXmp } from '../shared/gpano.ts';
import { savedSize, type SavedSizeOptions } from '../shared/saved-size.ts';
import { createContext, release } from './canvas.ts';

/** The formats that browsers encode. Safari has no WebP. */
export type ImageFormat = 'jpeg' | 'png' | 'webp';

/** Options of {@link encodePanorama}. */
export interface EncodePanoramaOptions extends SavedSizeOptions, MetadataOptions {
  /** The frames that were drawn, if the layout has lost them on its way from another thread. */
  readonly sources?: readonly Pick<Frame, 'exif'>[];
}

/** That of the format, or else of a canvas. */
const MAX_SIDES: Readonly<Record<ImageFormat, number>> = { jpeg: 65_500, png: 65_535, webp: 16_383 };
const QUALITY = 0.95;

/** The longest side, in pixels, of an image of a format. Pass it to `stitch` as `maxSide`. */
export function maxImageSide(format: ImageFormat): number {
  checkChoice('format', format, Object.keys(MAX_SIDES));
  return MAX_SIDES[format];
}

/**
 * A panorama as an image file, with its frames' camera, date and place, and GPano tags if it is spherical. One that is
 * too large for the format is scaled to fit, with a warning.
 *
 * @example
 * link.href = URL.createObjectURL(await encodePanorama(panorama, 'jpeg'));
 */
export async function encodePanorama(
  { picture, layout }: Panorama,
  format: ImageFormat,
  options: EncodePanoramaOptions = {},
): Promise<Blob> {
  const size = savedSize('The panorama', picture, maxImageSide(format), options);
  const type = `image/${format}`;
  const image = await encode(picture, size, type).catch((error: unknown) => {
    const reason = `this browser cannot encode ${size.width}×${size.height} pixels (${detailOf(error)})`;
    throw unwritable('the panorama', `${reason}. Use the rollstitch command`, error);
  });
  if (image.type !== type) throw unwritable('the panorama', `this browser cannot encode ${format}. Choose jpeg or png`);
  const { sources = layout.placements.map(({ frame }) => frame) } = options;
  const tags = { exif: exifOfPanorama(sources, options), xmp: gpanoXmp(layout, size, sources.length) };
  const bytes = embedTags(new Uint8Array(await image.arrayBuffer()), format, size, tags);
  return new Blob([bytes as Uint8Array<ArrayBuffer>], { type });
}

async function encode({ width, height, data }: RgbaPicture, size: Size, type: string): Promise<Blob> {
  const pixels = new ImageData(
    new Uint8ClampedArray(data.buffer as ArrayBuffer, data.byteOffset, data.length),
    width,
    height,
  );
  const context = createContext(size);
  try {
    if (size.width === width && size.height === height) {
      context.putImageData(pixels, 0, 0);
    } else {
      const scaling = { resizeWidth: size.width, resizeHeight: size.height, resizeQuality: 'high' } as const;
      const bitmap = await createImageBitmap(pixels, scaling);
      context.drawImage(bitmap, 0, 0);
      bitmap.close();
    }
    return await context.canvas.convertToBlob({ type, quality: QUALITY });
  } finally {
    release(context);
  }
}
