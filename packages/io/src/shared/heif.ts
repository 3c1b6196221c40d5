import type { Orientation, Size } from '@rollstitch/core';
import { boxesIn, contentAt, findBox, isCutOff, type Box } from './boxes.ts';
import { numberAt, textAt, type ReadBytes } from './bytes.ts';
import type { ColourCodes } from './colour-codes.ts';
import { DISPLAY_MATRICES, orientationOfMatrix, type DisplayMatrix } from './orientation.ts';

/** What the boxes of a HEIC or AVIF file say of its primary image (ISO/IEC 23008-12). */
export interface HeifImage {
  readonly isHevc: boolean;
  /** As coded, before any crop or turn. */
  readonly codedSize: Size;
  /** How decoders turn it, unless the boxes leave it as it is. */
  readonly orientation: Orientation | undefined;
  readonly icc: Uint8Array | undefined;
  readonly codes: ColourCodes | undefined;
}

/** Reads the header of a HEIC or AVIF file. */
export async function readHeif(read: ReadBytes): Promise<HeifImage> {
  // libheif would leave the missing tiles blank, and say nothing.
  if (await isCutOff(read)) throw new Error('the file is cut off');
  const meta = (await findBox(read, 'meta'))?.content.subarray(4);
  const all = boxesIn(contentAt(meta, 'iprp', 'ipco'));
  const own = primaryIndices(meta).flatMap((index) => all[index] ?? []);
  const colours = (boxes: readonly Box[]): Uint8Array[] =>
    boxes.flatMap(({ type, content }) => (type === 'colr' ? [content] : []));
  // A grid may leave its colours to its tiles.
  const colr = colours(colours(own).length > 0 || own.some(({ type }) => /^(hvc|av1)C$/.test(type)) ? own : all);
  const nclx = colr.find((content) => textAt(content, 0, 4) === 'nclx');
  const ispe = own.find(({ type }) => type === 'ispe')?.content ?? new Uint8Array();
  const orientation = orientationOfMatrix(own.reduce(transformed, DISPLAY_MATRICES[1]));
  return {
    isHevc: all.some(({ type }) => type === 'hvcC'),
    codedSize: { width: numberAt(ispe, 4, 4), height: numberAt(ispe, 8, 4) },
    orientation: orientation === 1 ? undefined : orientation,
    icc: colr.find((content) => /prof|rICC/.test(textAt(content, 0, 4)))?.subarray(4),
    codes: nclx && { primaries: numberAt(nclx, 4, 2), transfer: numberAt(nclx, 6, 2) },
  };
}

/** The places among all properties of those that belong to the primary image. */
function primaryIndices(meta: Uint8Array | undefined): number[] {
  const [pitm, ipma] = [contentAt(meta, 'pitm'), contentAt(meta, 'iprp', 'ipma')];
  if (!pitm || !ipma) return [];
  const [idBytes, indexBytes] = [ipma[0] === 0 ? 2 : 4, 1 + (ipma[3] & 1)];
  for (let at = 8; at < ipma.length; at += idBytes + 1 + ipma[at + idBytes] * indexBytes) {
    if (numberAt(ipma, at, idBytes) !== numberAt(pitm, 4, 4)) continue;
    // An index counts from 1, and its top bit says whether the property is essential.
    const indexAt = (i: number): number => numberAt(ipma, at + idBytes + 1 + i * indexBytes, indexBytes);
    return Array.from({ length: ipma[at + idBytes] }, (_, i) => (indexAt(i) % 2 ** (8 * indexBytes - 1)) - 1);
  }
  return [];
}

/** `irot` counts quarter turns anticlockwise; `imir` is 0 to swap top and bottom, and 1 for left and right. */
function transformed([a, b, c, d]: DisplayMatrix, { type, content: [value] }: Box): DisplayMatrix {
  if (type === 'imir') return value & 1 ? [-a, b, -c, d] : [a, -b, c, -d];
  for (let turns = type === 'irot' ? value & 3 : 0; turns > 0; turns--) [a, b, c, d] = [b, -a, d, -c];
  return [a, b, c, d];
}
