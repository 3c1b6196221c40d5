/** Reads a part of a file. It gives fewer bytes where the file ends. */
export type ReadBytes = (start: number, length: number) => Promise<Uint8Array>;

/** Bytes, or text that stands for its UTF-8. */
export type Part = Uint8Array | string;

/** Parts one after another. */
export function joinBytes(...parts: readonly Part[]): Uint8Array<ArrayBuffer> {
  const arrays = parts.map((part) => (typeof part === 'string' ? new TextEncoder().encode(part) : part));
  const joined = new Uint8Array(arrays.reduce((length, array) => length + array.length, 0));
  arrays.reduce((at, array) => (joined.set(array, at), at + array.length), 0);
  return joined;
}

/** A whole number as so many big-endian bytes. */
export function bigEndian(value: number, length: number): Uint8Array {
  return Uint8Array.from({ length }, (_, i) => Math.floor(value / 256 ** (length - 1 - i)) % 256);
}

/** The unsigned big-endian number in some bytes. Those past the end are left out. */
export function numberAt(bytes: Uint8Array, start: number, length: number): number {
  return bytes.subarray(start, start + length).reduce((value, byte) => 256 * value + byte, 0);
}

/** The UTF-8 text in some bytes. */
export function textAt(bytes: Uint8Array, start = 0, length = bytes.length): string {
  return new TextDecoder().decode(bytes.subarray(start, start + length));
}

/** A view that reads and writes numbers in the bytes. */
export function viewOf({ buffer, byteOffset, byteLength }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, byteLength);
}

/** Reads parts of a browser's file. */
export function readerOf(file: Blob): ReadBytes {
  return async (start, length) => new Uint8Array(await file.slice(start, start + length).arrayBuffer());
}
