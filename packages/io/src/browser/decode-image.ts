import { uprightSize, type Oriented, type RgbaPicture, type Size } from '@rollstitch/core';
import type { ExpandedTags } from 'exifreader';
import { readerOf } from '../shared/bytes.ts';
import type { Candidate } from '../shared/choose-files.ts';
import { convertToSrgb } from '../shared/colour-codes.ts';
import { damagedImage } from '../shared/errors.ts';
import { exifOf, focalPxOf, orientationOf, readTags } from '../shared/exif.ts';
import { readHeif, type HeifImage } from '../shared/heif.ts';
import type { ImageDescription } from '../shared/image-frames.ts';
import { checkPixels } from '../shared/limits.ts';
import { turnBack } from '../shared/orientation.ts';
import { pngWithProfile } from '../shared/png-with-profile.ts';
import { drawToPicture } from './canvas.ts';
import { unsupported } from './errors.ts';

/** A file and what it holds. */
export interface KnownFile extends Candidate {
  readonly file: File;
}

type Pixels = Oriented & Pick<ImageDescription, 'decode'>;

/** The tags of JPEG and PNG come before their pixels. Those of other formats may lie anywhere. */
const HEADER_BYTES = 512 * 1024;

/** Reads an image's header. Formats whose size the tags do not give are decoded once to find it. */
export async function describeImage(known: KnownFile): Promise<ImageDescription> {
  const { name, kind, file } = known;
  const tags = readTags(await readerOf(file)(0, kind === 'JPEG' || kind === 'PNG' ? HEADER_BYTES : file.size));
  const pixels = await (kind === 'HEIC' || kind === 'AVIF' ? heifPixels(known, tags) : plainPixels(known, tags));
  return { name, ...pixels, focalPx: focalPxOf(tags, pixels), exif: exifOf(tags) };
}

async function plainPixels(known: KnownFile, tags: ExpandedTags): Promise<Pixels> {
  const orientation = orientationOf(tags);
  const size =
    storedSizeOf(tags) ?? (await withBitmap(known, ({ width, height }) => uprightSize({ width, height, orientation })));
  const decode = (): Promise<RgbaPicture> =>
    withBitmap(known, (bitmap) => {
      // Browsers turn JPEG upright whether asked or not. For other formats, only a change of shape shows it.
      const isTurned =
        orientation > 4 && size.width !== size.height ? bitmap.width !== size.width : known.kind !== 'WebP';
      return turnBack(draw(bitmap), isTurned ? orientation : 1);
    });
  return { ...size, orientation, decode };
}

/** Every decoder crops and turns these by their boxes, so only a decoder knows the size. */
async function heifPixels(known: KnownFile, tags: ExpandedTags): Promise<Pixels> {
  const heif = await readHeif(readerOf(known.file)).catch((error: unknown) =>
    Promise.reject(damagedImage(known.name, known.kind, error)),
  );
  checkPixels(known.name, heif.codedSize);
  const orientation = heif.orientation ?? orientationOf(tags);
  const { width, height } = heif.isHevc
    ? await withLibheif(known, ({ measureHeic }) => measureHeic)
    : await withBitmap(known, ({ width, height }) => ({ width, height }));
  return {
    ...uprightSize({ width, height, orientation }),
    orientation,
    decode: async () => turnBack(await (heif.isHevc ? decodeHevc(known, heif) : withBitmap(known, draw)), orientation),
  };
}

/** Only Safari has its own decoder, so all browsers use libheif, and give the pixels that Node does. */
async function decodeHevc(known: KnownFile, { icc, codes }: HeifImage): Promise<RgbaPicture> {
  const picture = await withLibheif(known, ({ decodeHeic }) => decodeHeic);
  if (icc) return withBitmap({ ...known, file: new File([pngWithProfile(picture, icc)], known.name) }, draw);
  if (codes) convertToSrgb(picture, codes);
  return picture;
}

async function withLibheif<T>(
  { name, kind, file }: KnownFile,
  choose: (heic: typeof import('../shared/heic.ts')) => (bytes: Uint8Array) => Promise<T>,
): Promise<T> {
  const work = choose(await import('../shared/heic.ts'));
  return work(await readerOf(file)(0, file.size)).catch((error: unknown) =>
    Promise.reject(damagedImage(name, kind, error)),
  );
}

function storedSizeOf({ file, pngFile, riff }: ExpandedTags): Size | undefined {
  const width = (file?.['Image Width'] ?? pngFile?.['Image Width'] ?? riff?.ImageWidth)?.value;
  const height = (file?.['Image Height'] ?? pngFile?.['Image Height'] ?? riff?.ImageHeight)?.value;
  return width && height ? { width, height } : undefined;
}

function draw(bitmap: ImageBitmap): RgbaPicture {
  return drawToPicture(bitmap, bitmap);
}

async function withBitmap<T>({ name, kind, file }: KnownFile, use: (bitmap: ImageBitmap) => T): Promise<T> {
  const bitmap = await createImageBitmap(file, { premultiplyAlpha: 'none' }).catch((error: unknown) => {
    if (kind === 'TIFF' || kind === 'JPEG XL') throw unsupported(name, `${kind} images`, 'JPEG or PNG');
    throw damagedImage(name, kind, error);
  });
  try {
    return use(bitmap);
  } finally {
    bitmap.close();
  }
}
