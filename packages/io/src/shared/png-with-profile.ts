import type { RgbaPicture } from '@rollstitch/core';
import { zlibSync } from 'fflate';
import { bigEndian, joinBytes } from './bytes.ts';
import { pngChunk } from './png.ts';

/** An uncompressed PNG of a picture and its colour profile: sharp and browsers take a profile only from a file. */
export function pngWithProfile({ width, height, data }: RgbaPicture, icc: Uint8Array): Uint8Array<ArrayBuffer> {
  // Each row starts with its filter, 0 for none.
  const rows = new Uint8Array(data.length + height);
  for (let y = 0; y < height; y++) rows.set(data.subarray(4 * width * y, 4 * width * (y + 1)), (4 * width + 1) * y + 1);
  return joinBytes(
    Uint8Array.of(0x89),
    'PNG\r\n\x1a\n',
    pngChunk('IHDR', bigEndian(width, 4), bigEndian(height, 4), Uint8Array.of(8, 6, 0, 0, 0)),
    pngChunk('iCCP', 'icc\0\0', zlibSync(icc)),
    pngChunk('IDAT', zlibSync(rows, { level: 0 })),
    pngChunk('IEND'),
  );
}
