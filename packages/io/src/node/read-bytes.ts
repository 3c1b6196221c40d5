import { open } from 'node:fs/promises';
import type { ReadBytes } from '../shared/bytes.ts';

/** Lends a way to read parts of a file. */
export async function withBytesOf<T>(path: string, use: (read: ReadBytes) => Promise<T>): Promise<T> {
  const file = await open(path);
  try {
    return await use(async (start, length) => {
      const { buffer, bytesRead } = await file.read(new Uint8Array(length), 0, length, start);
      return buffer.subarray(0, bytesRead);
    });
  } finally {
    await file.close();
  }
}
