import CRC32 from 'crc-32';
import { bigEndian, joinBytes, type Part } from './bytes.ts';

/** The signature and the header chunk, which every PNG starts with. */
export const PNG_HEADER_BYTES = 33;

/** A PNG chunk, to be put after the first {@link PNG_HEADER_BYTES} of a file. */
export function pngChunk(type: string, ...parts: readonly Part[]): Uint8Array<ArrayBuffer> {
  const content = joinBytes(type, ...parts);
  return joinBytes(bigEndian(content.length - 4, 4), content, bigEndian(CRC32.buf(content) >>> 0, 4));
}
