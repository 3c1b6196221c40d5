import type { Size } from '@rollstitch/core';
import { bigEndian, joinBytes, numberAt, textAt, viewOf, type Part } from './bytes.ts';
import type { Exif } from './exif-fields.ts';
import { exifBlock } from './exif-writer.ts';
import { PNG_HEADER_BYTES, pngChunk } from './png.ts';

/** What an image says of itself. */
export interface ImageTags {
  readonly exif?: Exif;
  readonly xmp?: string;
}

const RIFF_HEADER_BYTES = 12;
const VP8X_BYTES = 18;

/** An image file with tags added. A canvas writes none, and libvips reduces their text to ASCII. */
export function embedTags(image: Uint8Array, format: 'jpeg' | 'png' | 'webp', size: Size, tags: ImageTags): Uint8Array {
  const [exif, xmp = ''] = [tags.exif ? exifBlock(tags.exif) : '', tags.xmp];
  if (!exif && !xmp) return image;
  const inserted = (at: number, ...parts: readonly Part[]): Uint8Array =>
    joinBytes(image.subarray(0, at), ...parts, image.subarray(at));
  if (format === 'png') {
    return inserted(
      PNG_HEADER_BYTES,
      exif && pngChunk('eXIf', exif),
      xmp && pngChunk('iTXt', 'XML:com.adobe.xmp\0\0\0\0\0', xmp),
    );
  }
  if (format === 'jpeg') {
    // A JFIF segment must stay first.
    const at = numberAt(image, 2, 2) === 0xffe0 ? 4 + numberAt(image, 4, 2) : 2;
    return inserted(at, exif && app1('Exif\0\0', exif), xmp && app1('http://ns.adobe.com/xap/1.0/\0', xmp));
  }
  // WebP's extended header announces the tags, which follow the picture.
  const isExtended = textAt(image, RIFF_HEADER_BYTES, 4) === 'VP8X';
  const flags = (isExtended ? image[RIFF_HEADER_BYTES + 8] : 0) | (exif ? 8 : 0) | (xmp ? 4 : 0);
  const sides = [size.width, size.height].map((side) => bigEndian(side - 1, 3).reverse());
  const webp = joinBytes(
    image.subarray(0, RIFF_HEADER_BYTES),
    riffChunk('VP8X', Uint8Array.of(flags, 0, 0, 0), ...sides),
    image.subarray(RIFF_HEADER_BYTES + (isExtended ? VP8X_BYTES : 0)),
    exif && riffChunk('EXIF', exif),
    xmp && riffChunk('XMP ', xmp),
  );
  viewOf(webp).setUint32(4, webp.length - 8, true);
  return webp;
}

/** A JPEG segment. Its length counts itself. */
function app1(...parts: readonly Part[]): Uint8Array {
  const content = joinBytes(...parts);
  return joinBytes(bigEndian(0xffe1, 2), bigEndian(content.length + 2, 2), content);
}

function riffChunk(type: string, ...parts: readonly Part[]): Uint8Array {
  const content = joinBytes(...parts);
  return joinBytes(type, bigEndian(content.length, 4).reverse(), content, new Uint8Array(content.length % 2));
}
