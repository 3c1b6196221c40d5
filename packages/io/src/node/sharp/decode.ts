import { uprightSize, type Rgba16Picture, type RgbaPicture } from '@rollstitch/core';
import type { ExpandedTags } from 'exifreader';
import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { Metadata, SharpOptions } from 'sharp';
import type { Candidate } from '../../shared/choose-files.ts';
import { convertToSrgb } from '../../shared/colour-codes.ts';
import { damagedImage, unreadable } from '../../shared/errors.ts';
import { exifOf, focalPxOf, orientationOf, readTags } from '../../shared/exif.ts';
import { readHeif, type HeifImage } from '../../shared/heif.ts';
import type { ImageDescription } from '../../shared/image-frames.ts';
import { checkPixels, MAX_PIXELS } from '../../shared/limits.ts';
import { orientationOfTag, turnBack } from '../../shared/orientation.ts';
import { plainBytes } from '../plain-bytes.ts';
import { withBytesOf } from '../read-bytes.ts';
import { sharp } from './library.ts';

/** sharp's default also fails on the harmless warnings that many cameras' files cause. */
const DECODING: SharpOptions = { failOn: 'error', limitInputPixels: MAX_PIXELS };

/** Reads an image's header. */
export async function describeImage(file: Candidate): Promise<ImageDescription> {
  const { name, kind } = file;
  if (kind === 'BMP' || kind === 'JPEG XL') throw unreadable(name, `${kind} is not supported. Convert it to PNG first`);
  // libvips keeps one error text for all threads, so that of a concurrent decode is unreliable and is not quoted.
  const fail = (error: unknown): never => {
    throw damagedImage(name, kind, error);
  };
  const metadata = await sharp(name, { limitInputPixels: false }).metadata().catch(fail);
  checkPixels(name, metadata);
  const tags = tagsOf(name, metadata);
  // libheif turns its pictures upright, and they are turned back to how the sensor's rows lay.
  const heif = metadata.format === 'heif' ? await withBytesOf(name, readHeif).catch(fail) : undefined;
  const orientation = heif ? (heif.orientation ?? orientationOf(tags)) : orientationOfTag(metadata.orientation);
  const size = uprightSize({ ...metadata, orientation: heif ? orientation : 1 });
  const stored = async <P extends RgbaPicture | Rgba16Picture>(decoding: Promise<P>): Promise<P> => {
    const picture = await decoding.catch(fail);
    if (picture.width !== metadata.width || picture.height !== metadata.height) fail('not the size that it stated');
    if (heif?.codes && !heif.icc) convertToSrgb(picture, heif.codes);
    return heif ? turnBack(picture, orientation) : picture;
  };
  return {
    name,
    ...size,
    orientation,
    focalPx: focalPxOf(tags, size),
    exif: exifOf(tags),
    decode: () => stored(heif?.isHevc ? decodeHevc(name, heif) : decode(name)),
    ...(metadata.depth === 'ushort' && !heif?.isHevc && { decodeDeep: () => stored(decodeDeep(name, metadata)) }),
  };
}

/** sharp applies an embedded colour profile by itself, and leaves the EXIF orientation alone unless asked. */
async function decode(input: string | Uint8Array): Promise<RgbaPicture> {
  const image = sharp(input, DECODING).toColourspace('srgb').ensureAlpha().raw({ depth: 'uchar' });
  const { data, info } = await image.toBuffer({ resolveWithObject: true });
  return { format: 'rgba', width: info.width, height: info.height, data: plainBytes(data) };
}

async function decodeDeep(path: string, { hasProfile }: Metadata): Promise<Rgba16Picture> {
  const image = sharp(path, DECODING).toColourspace('rgb16').ensureAlpha().raw({ depth: 'ushort' });
  // Left to itself, sharp takes 16 bits with a profile to Display P3.
  if (hasProfile) image.withIccProfile('srgb');
  const { data, info } = await image.toBuffer({ resolveWithObject: true });
  const samples = new Uint16Array(data.buffer, data.byteOffset, data.length / 2);
  return { format: 'rgba16', width: info.width, height: info.height, data: samples };
}

/** sharp's build leaves out HEVC. */
async function decodeHevc(path: string, { icc }: HeifImage): Promise<RgbaPicture> {
  const [{ decodeHeic }, { pngWithProfile }] = [
    await import('../../shared/heic.ts'),
    await import('../../shared/png-with-profile.ts'),
  ];
  const picture = await decodeHeic(await readFile(path));
  return icc ? decode(pngWithProfile(picture, icc)) : picture;
}

function tagsOf(path: string, { format, exif }: Metadata): ExpandedTags {
  // A TIFF's tags may lie anywhere in it. Reading it synchronously keeps only one in memory at a time.
  if (format === 'tiff') return readTags(readFileSync(path));
  return exif ? readTags(exif.toString('latin1', 0, 4) === 'Exif' ? exif.subarray(6) : exif) : {};
}
