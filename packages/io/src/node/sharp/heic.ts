import type { RgbaPicture } from '@rollstitch/core';
import { createRequire } from 'node:module';
import { deflateSync } from 'node:zlib';
import { PNG_HEADER_BYTES, pngChunk } from '../../shared/png-chunks.ts';
import { plainBytes } from '../plain-bytes.ts';
import { sharp } from './library.ts';

/** heic-decode ships no types. */
type HeicDecode = (input: {
  buffer: Uint8Array;
}) => Promise<{ width: number; height: number; data: Uint8ClampedArray }>;

/** Decodes what sharp cannot, since its build leaves out HEVC. The picture is upright, in the file's own colours. */
export async function decodeHeic(buffer: Uint8Array): Promise<RgbaPicture> {
  const decode = createRequire(import.meta.url)('heic-decode') as HeicDecode;
  const { width, height, data } = await decode({ buffer });
  return { format: 'rgba', width, height, data: plainBytes(data) };
}

/** An uncompressed PNG of a picture and its colour profile: sharp takes an input's profile only from a file. */
export async function pngWithProfile({ width, height, data }: RgbaPicture, icc: Uint8Array): Promise<Uint8Array> {
  const image = sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false });
  const png = await image.png({ compressionLevel: 0 }).toBuffer();
  const profile = pngChunk('iCCP', Buffer.concat([Buffer.from('icc\0\0'), deflateSync(icc)]));
  return Buffer.concat([png.subarray(0, PNG_HEADER_BYTES), profile, png.subarray(PNG_HEADER_BYTES)]);
}
