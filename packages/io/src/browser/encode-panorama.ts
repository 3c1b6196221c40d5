import type { Panorama, Reporting, RgbaPicture, Size } from '@rollstitch/core';
import { checkChoice } from '@rollstitch/core/internal';
import { detailOf, unwritable } from '../shared/errors.ts';
import { gpanoXmp } from '../shared/gpano.ts';
import { PNG_HEADER_BYTES, pngChunk } from '../shared/png-chunks.ts';
import { savedSize } from '../shared/saved-size.ts';
import { createContext, release } from './canvas.ts';

/** The formats that browsers encode. Safari has no WebP. */
export type ImageFormat = 'jpeg' | 'png' | 'webp';

/** Options of {@link encodePanorama}. */
export type EncodePanoramaOptions = Pick<Reporting, 'onWarning'>;

/** That of the format, or else of a canvas. */
const MAX_SIDES: Readonly<Record<ImageFormat, number>> = { jpeg: 65_500, png: 65_535, webp: 16_383 };
const QUALITY = 0.95;

/** The longest side, in pixels, of an image of a format. Pass it to `stitch` as `maxSide`. */
export function maxImageSide(format: ImageFormat): number {
  checkChoice('format', format, Object.keys(MAX_SIDES));
  return MAX_SIDES[format];
}

/**
 * A panorama as an image file. A spherical JPEG or PNG gets GPano tags. One that is too large for the format is
 * scaled to fit, with a warning.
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
  const xmp = gpanoXmp(layout, size);
  if (!xmp || format === 'webp') return image;
  const [offset, tags] = format === 'png' ? [PNG_HEADER_BYTES, pngXmp(xmp)] : [await jfifEnd(image), jpegXmp(xmp)];
  return new Blob([image.slice(0, offset), tags, image.slice(offset)], { type });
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

function pngXmp(xmp: string): Uint8Array<ArrayBuffer> {
  return pngChunk('iTXt', new TextEncoder().encode(`XML:com.adobe.xmp\0\0\0\0\0${xmp}`));
}

/** An APP1 segment. Its length counts itself. */
function jpegXmp(xmp: string): Uint8Array<ArrayBuffer> {
  const content = new TextEncoder().encode(`http://ns.adobe.com/xap/1.0/\0${xmp}`);
  const length = content.length + 2;
  return Uint8Array.of(0xff, 0xe1, length >> 8, length & 0xff, ...content);
}

/** The offset after a JPEG's start marker and its JFIF segment, which must stay first. */
async function jfifEnd(jpeg: Blob): Promise<number> {
  const head = new DataView(await jpeg.slice(0, 6).arrayBuffer());
  return head.getUint16(2) === 0xffe0 ? 4 + head.getUint16(4) : 2;
}
