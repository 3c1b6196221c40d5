import { uprightSize, type Size } from '@rollstitch/core';
import type { ExpandedTags } from 'exifreader';
import { unreadable } from '../shared/errors.ts';
import { focalPxOf, orientationOf, readTags } from '../shared/exif.ts';
import type { ImageDescription } from '../shared/image-frames.ts';
import { turnBack } from '../shared/orientation.ts';
import { drawToPicture } from './canvas.ts';
import { unsupported } from './errors.ts';
import type { KnownFile } from './read-frames.ts';

/** Tags come before the pixels, except in WebP. */
const HEADER_BYTES = 512 * 1024;

/** Reads an image's header. Formats whose size the tags do not give are decoded once to find it. */
export async function describeImage(known: KnownFile): Promise<ImageDescription> {
  const { name, kind, file } = known;
  const tags = readTags(new Uint8Array(await (kind === 'WebP' ? file : file.slice(0, HEADER_BYTES)).arrayBuffer()));
  const orientation = orientationOf(tags);
  const size =
    storedSizeOf(tags) ?? (await withBitmap(known, ({ width, height }) => uprightSize({ width, height, orientation })));
  return {
    name,
    ...size,
    orientation,
    focalPx: focalPxOf(tags, size),
    decode: () =>
      withBitmap(known, (bitmap) => {
        // Browsers turn JPEG upright whether asked or not. For other formats, only a change of shape shows it.
        const isTurned = orientation > 4 && size.width !== size.height ? bitmap.width !== size.width : kind !== 'WebP';
        const picture = drawToPicture(bitmap, bitmap);
        return isTurned ? turnBack(picture, orientation) : picture;
      }),
  };
}

function storedSizeOf({ file, pngFile, riff }: ExpandedTags): Size | undefined {
  const width = (file?.['Image Width'] ?? pngFile?.['Image Width'] ?? riff?.ImageWidth)?.value;
  const height = (file?.['Image Height'] ?? pngFile?.['Image Height'] ?? riff?.ImageHeight)?.value;
  return width && height ? { width, height } : undefined;
}

async function withBitmap<T>({ name, kind, file }: KnownFile, use: (bitmap: ImageBitmap) => T): Promise<T> {
  const bitmap = await createImageBitmap(file, { premultiplyAlpha: 'none' }).catch((error: unknown) => {
    if (kind === 'HEIC' || kind === 'TIFF' || kind === 'JPEG XL')
      throw unsupported(name, `${kind} images`, 'JPEG or PNG');
    throw unreadable(name, `the ${kind} is damaged, cut off or of a rare kind. Copy it again, or leave it out`, error);
  });
  try {
    return use(bitmap);
  } finally {
    bitmap.close();
  }
}
