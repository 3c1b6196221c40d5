// EXIF is made of TIFF's directories (CIPA DC-008, 4.6). Only little-endian ones are written.
import { bigEndian, joinBytes, viewOf } from './bytes.ts';
import { ASCII, BYTE, EXIF_FIELDS, LONG, RATIONAL, SHORT, type Exif, type ExifField } from './exif-fields.ts';
import { fractionNear } from './fraction.ts';

const ENTRY_BYTES = 12;
/** The tag by which the first directory points to each of the others. */
const POINTERS = { photo: 0x8769, gps: 0x8825 } as const;
/** Longer text is cut, so that all tags fit the 64 KB of a JPEG's segment. */
const MOST_LETTERS = 1000;

/** A bare EXIF block, as JPEG and PNG embed it. */
export function exifBlock(exif: Exif): Uint8Array {
  return withExif(joinBytes('II*\0', word(8), new Uint8Array(6)), exif);
}

/** A little-endian TIFF file with tags added. Its first directory is written anew at the end. */
export function withExif(tiff: Uint8Array, exif: Exif): Uint8Array {
  const parts = [tiff];
  let end = tiff.length;
  const append = (bytes: Uint8Array): number => {
    const start = end + (end % 2);
    parts.push(new Uint8Array(start - end), bytes);
    end = start + bytes.length;
    return start;
  };
  const entry = (id: number, type: number, count: number, bytes: Uint8Array): Uint8Array =>
    joinBytes(
      word(id, 2),
      word(type, 2),
      word(count),
      bytes.length > 4 ? word(append(bytes)) : joinBytes(bytes, word(0)).subarray(0, 4),
    );
  const entriesOf = (wanted: ExifField[0]): Uint8Array[] =>
    Object.entries(EXIF_FIELDS).flatMap(([name, [directory, id, type]]) =>
      directory === wanted && name in exif ? [entry(id, type, ...encode(exif[name], type))] : [],
    );
  const appendDirectory = (entries: readonly Uint8Array[]): number => {
    const byId = new Map(entries.map((bytes) => [viewOf(bytes).getUint16(0, true), bytes]));
    return append(
      joinBytes(word(byId.size, 2), ...[...byId].sort(([a], [b]) => a - b).map(([, bytes]) => bytes), word(0)),
    );
  };
  const pointers = (['photo', 'gps'] as const).flatMap((directory) => {
    const entries = entriesOf(directory);
    return entries.length > 0 ? [entry(POINTERS[directory], LONG, 1, word(appendDirectory(entries)))] : [];
  });
  const first = appendDirectory([...firstEntriesOf(tiff), ...entriesOf('image'), ...pointers]);
  const file = joinBytes(...parts);
  file.set(word(first), 4);
  return file;
}

function firstEntriesOf(tiff: Uint8Array): Uint8Array[] {
  const start = viewOf(tiff).getUint32(4, true);
  const entryAt = (i: number): Uint8Array => tiff.subarray(start + 2 + i * ENTRY_BYTES).subarray(0, ENTRY_BYTES);
  return Array.from({ length: viewOf(tiff).getUint16(start, true) }, (_, i) => entryAt(i));
}

function encode(value: Exif[string], type: number): [count: number, bytes: Uint8Array] {
  if (type === ASCII || typeof value === 'string') {
    const text = joinBytes(String(value).slice(0, MOST_LETTERS), '\0');
    return [text.length, text];
  }
  const numbers = type === RATIONAL ? value.flatMap(fractionNear) : value;
  return [value.length, joinBytes(...numbers.map((number) => word(number, { [BYTE]: 1, [SHORT]: 2 }[type])))];
}

function word(value: number, length = 4): Uint8Array {
  return bigEndian(value, length).reverse();
}
