// Matroska's chapters (RFC 9559, 5.1.7), which node-av neither reads nor writes.
import { bigEndian, joinBytes, numberAt, textAt, type Part, type ReadBytes } from '../../shared/bytes.ts';
import type { Chapter } from './chapters.ts';

const ID = {
  segment: 0x18538067,
  void: 0xec,
  chapters: 0x1043a770,
  edition: 0x45b9,
  atom: 0xb6,
  uid: 0x73c4,
  start: 0x91,
  end: 0x92,
  hidden: 0x98,
  display: 0x80,
  title: 0x85,
} as const;

/** An element with a size of eight bytes and nothing in it. */
const LEAST_VOID_BYTES = 9;
const MOST_CHAPTER_BYTES = 2 ** 24;

/** Where an element starts, where its content does, and where it ends. */
interface Element {
  readonly id: number;
  readonly start: number;
  readonly content: number;
  readonly end: number;
}

/** The chapters of a file's first edition. */
export async function readMatroskaChapters(read: ReadBytes): Promise<Chapter[]> {
  const found = await findInSegment(read, ({ id }) => id === ID.chapters);
  if (!found || found.end - found.content > MOST_CHAPTER_BYTES) return [];
  const edition = childrenOf(await read(found.content, found.end - found.content), ID.edition).at(0);
  return childrenOf(edition, ID.atom).flatMap((atom) => {
    const [start, end, hidden] = [ID.start, ID.end, ID.hidden].map((id) =>
      childrenOf(atom, id)
        .map((bytes) => numberAt(bytes, 0, 8))
        .at(0),
    );
    const [title = ''] = childrenOf(childrenOf(atom, ID.display).at(0), ID.title).map((bytes) => textAt(bytes));
    return hidden ? [] : [{ start: (start ?? 0) / 1e9, end: (end ?? Infinity) / 1e9, title }];
  });
}

/** The bytes that a muxer must leave void for some chapters. */
export function roomForMatroskaChapters(chapters: readonly Chapter[]): number {
  return chapters.length > 0 ? chaptersElement(chapters).length + 2 * LEAST_VOID_BYTES : 0;
}

/** The bytes that put chapters into a finished file's void of `room` bytes, and where they go. */
export async function patchMatroska(
  read: ReadBytes,
  chapters: readonly Chapter[],
  room: number,
): Promise<{ start: number; bytes: Uint8Array }> {
  const found = await findInSegment(read, ({ id, start, end }) => id === ID.void && end - start === room);
  if (!found) throw new Error('the room for its chapters is missing');
  const bytes = chapters.length > 0 ? chaptersElement(chapters) : new Uint8Array();
  return {
    start: found.start,
    bytes: joinBytes(bytes, element(ID.void, new Uint8Array(room - bytes.length - LEAST_VOID_BYTES))),
  };
}

function chaptersElement(chapters: readonly Chapter[]): Uint8Array {
  const number = (id: number, value: number): Uint8Array => element(id, bigEndian(Math.round(value), 8));
  const atoms = chapters.map(({ start, end, title }, i) =>
    element(
      ID.atom,
      number(ID.uid, i + 1),
      number(ID.start, 1e9 * start),
      number(ID.end, 1e9 * end),
      element(ID.display, element(ID.title, title)),
    ),
  );
  return element(ID.chapters, element(ID.edition, ...atoms));
}

function element(id: number, ...parts: readonly Part[]): Uint8Array {
  const content = joinBytes(...parts);
  return joinBytes(
    bigEndian(id, Math.ceil(Math.log2(id + 1) / 8)),
    Uint8Array.of(1),
    bigEndian(content.length, 7),
    content,
  );
}

async function findInSegment(read: ReadBytes, isWanted: (element: Element) => boolean): Promise<Element | undefined> {
  for (let at = 0; at < Number.MAX_SAFE_INTEGER;) {
    const next = elementAt(await read(at, 12), at);
    if (!next || isWanted(next)) return next;
    at = next.id === ID.segment ? next.content : next.end;
  }
  return undefined;
}

function childrenOf(bytes: Uint8Array | undefined, id: number): Uint8Array[] {
  const children: Uint8Array[] = [];
  for (let at = 0; bytes;) {
    const next = elementAt(bytes.subarray(at), at);
    if (!next) break;
    if (next.id === id) children.push(bytes.subarray(next.content, next.end));
    at = next.end;
  }
  return children;
}

/** The identifier and the size each tell their own length by their leading zeros. */
function elementAt(bytes: Uint8Array, start: number): Element | undefined {
  const idLength = Math.clz32(bytes[0]) - 23;
  const sizeLength = Math.clz32(bytes[idLength]) - 23;
  if (idLength > 4 || sizeLength > 8) return undefined;
  const size =
    (bytes[idLength] & (0xff >> sizeLength)) * 256 ** (sizeLength - 1) + numberAt(bytes, idLength + 1, sizeLength - 1);
  const content = start + idLength + sizeLength;
  return { id: numberAt(bytes, 0, idLength), start, content, end: content + size };
}
