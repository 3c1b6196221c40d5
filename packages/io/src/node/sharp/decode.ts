import { uprightSize, type RgbaPicture } from '@rollstitch/core';
import { readFile } from 'node:fs/promises';
import type { Metadata, SharpOptions } from 'sharp';
import type { Candidate } from '../../shared/choose-files.ts';
import { unreadable } from '../../shared/errors.ts';
import { focalPxOf, orientationOf, readTags } from '../../shared/exif.ts';
import type { ImageDescription } from '../../shared/image-frames.ts';
import { MAX_PIXELS } from '../../shared/limits.ts';
import { orientationOfTag, turnBack } from '../../shared/orientation.ts';
import { plainBytes } from '../plain-bytes.ts';
import { sharp } from './library.ts';

/** sharp's default also fails on the harmless warnings that many cameras' files cause. */
const DECODING: SharpOptions = { failOn: 'error', limitInputPixels: MAX_PIXELS };

/** Reads an image's header. */
export async function describeImage(file: Candidate): Promise<ImageDescription> {
  const { name, kind } = file;
  if (kind === 'BMP' || kind === 'JPEG XL') throw unreadable(name, `${kind} is not supported. Convert it to PNG first`);
  const fail = (error: unknown): never => {
    // libvips keeps one error text for all threads, so that of a concurrent decode is unreliable and is not quoted.
    const reason = `the ${kind} is damaged, cut off or of a rare kind`;
    throw unreadable(name, `${reason}. Copy it again, convert it to PNG, or leave it out`, error);
  };
  const metadata = await sharp(name, { limitInputPixels: false }).metadata().catch(fail);
  const tags = metadata.exif ? readTags(withoutExifPrefix(metadata.exif)) : {};
  // libheif turns its pictures upright, and only EXIF still tells how the sensor's rows lay.
  const isTurned = metadata.format === 'heif';
  const orientation = isTurned ? orientationOf(tags) : orientationOfTag(metadata.orientation);
  const size = uprightSize({ ...metadata, orientation: isTurned ? orientation : 1 });
  return {
    name,
    ...size,
    orientation,
    focalPx: focalPxOf(tags, size),
    decode: async () => {
      const picture = await decode(name, metadata).catch(fail);
      if (picture.width !== metadata.width || picture.height !== metadata.height) fail('not the size that it stated');
      return isTurned ? turnBack(picture, orientation) : picture;
    },
  };
}

async function decode(path: string, { compression, icc }: Metadata): Promise<RgbaPicture> {
  if (compression !== 'hevc') return toSrgb(path);
  const { decodeHeic, pngWithProfile } = await import('./heic.ts');
  const picture = await decodeHeic(await readFile(path));
  return icc ? toSrgb(await pngWithProfile(picture, icc)) : picture;
}

/** sharp applies an embedded colour profile by itself, and leaves the EXIF orientation alone unless asked. */
async function toSrgb(input: string | Uint8Array): Promise<RgbaPicture> {
  const image = sharp(input, DECODING).toColourspace('srgb').ensureAlpha().raw({ depth: 'uchar' });
  const { data, info } = await image.toBuffer({ resolveWithObject: true });
  return { format: 'rgba', width: info.width, height: info.height, data: plainBytes(data) };
}

function withoutExifPrefix(exif: Buffer): Uint8Array {
  return exif.toString('latin1', 0, 4) === 'Exif' ? exif.subarray(6) : exif;
}
