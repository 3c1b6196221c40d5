// The boxes of ISO/IEC 14496-12, of which MP4, MOV, HEIC and AVIF files are made.
import { bigEndian, joinBytes, numberAt, type Part, type ReadBytes } from './bytes.ts';

/** A box's type, and what follows its header. */
export interface Box {
  readonly type: string;
  readonly content: Uint8Array;
}

/** A day of video has a smaller index than this. A box that claims more is damaged. */
const MOST_BYTES = 2 ** 28;

/** The boxes that follow each other in some bytes, up to any that is damaged. */
export function boxesIn(bytes: Uint8Array = new Uint8Array()): Box[] {
  const boxes: Box[] = [];
  for (let at = 0; ;) {
    const header = headerOf(bytes.subarray(at, at + 16));
    if (!header || at + header.size > bytes.length) return boxes;
    boxes.push({ type: header.type, content: bytes.subarray(at + header.length, at + header.size) });
    at += header.size;
  }
}

/** The content of the first box along a path of types. */
export function contentAt(bytes: Uint8Array | undefined, ...path: readonly string[]): Uint8Array | undefined {
  return path.reduce((outer, type) => boxesIn(outer).find((box) => box.type === type)?.content, bytes);
}

/** A file's first top-level box of a type, and the offset at which its content starts. */
export async function findBox(read: ReadBytes, type: string): Promise<(Box & { start: number }) | undefined> {
  for (let at = 0; ;) {
    const header = headerOf(await read(at, 16));
    if (!header || (header.type === type && header.size > MOST_BYTES)) return undefined;
    const start = at + header.length;
    if (header.type === type) return { type, start, content: await read(start, header.size - header.length) };
    at += header.size;
  }
}

/** Whether a file ends before its last box does. */
export async function isCutOff(read: ReadBytes): Promise<boolean> {
  for (let at = 0; ;) {
    const header = headerOf(await read(at, 16));
    // What follows the last box need not be one: Samsung's phones append a trailer.
    if (!header || !/^(ftyp|meta|moov|mdat|free)$/.test(header.type)) return false;
    at += header.size;
    if ((await read(at - 1, 1)).length === 0) return true;
  }
}

/** The bytes of a box. */
export function box(type: string, ...parts: readonly Part[]): Uint8Array {
  const content = joinBytes(...parts);
  return joinBytes(
    bigEndian(8 + content.length, 4),
    Uint8Array.from(type, (letter) => letter.charCodeAt(0)),
    content,
  );
}

/** The kind of an MP4's track: `vide`, `soun`, `text`, `tmcd` and so on. */
export function handlerOf(track: Uint8Array): string {
  return String.fromCharCode(...(contentAt(track, 'mdia', 'hdlr')?.subarray(8, 12) ?? []));
}

function headerOf(bytes: Uint8Array): { type: string; length: number; size: number } | undefined {
  const isLarge = numberAt(bytes, 0, 4) === 1;
  const [length, size] = isLarge ? [16, numberAt(bytes, 8, 8)] : [8, numberAt(bytes, 0, 4)];
  if (bytes.length < length || size < length) return undefined;
  return { type: String.fromCharCode(...bytes.subarray(4, 8)), length, size };
}
