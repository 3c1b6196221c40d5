/** The image formats that can be told by their first bytes. */
export type ImageKind = 'JPEG' | 'PNG' | 'WebP' | 'TIFF' | 'AVIF' | 'HEIC' | 'GIF' | 'BMP' | 'JPEG XL';

/** What a file holds. Rare video containers count as `unknown`; they are tried when they are named alone. */
export type FileKind = ImageKind | 'video' | 'empty' | 'unknown';

/** How many of a file's first bytes {@link kindOf} needs. */
export const HEAD_BYTES = 400;

/** Patterns over the first bytes in hexadecimal. The first that matches holds. */
const SIGNATURES: readonly (readonly [FileKind, RegExp])[] = [
  ['empty', /^$/],
  ['JPEG', /^ffd8ff/],
  ['PNG', /^89504e47/],
  ['WebP', /^52494646.{8}57454250/],
  ['TIFF', /^(49492[ab]00|4d4d002[ab])/],
  ['GIF', /^474946383[79]61/],
  ['BMP', /^424d.{8}00000000/],
  ['JPEG XL', /^(ff0a|0000000c4a584c20)/],
  ['video', /^(1a45dfa3|52494646.{8}41564920|(.{8})?47.{374}47)/], // Matroska, AVI, MPEG transport stream
];

/** Tells a file's kind by its content. */
export function kindOf(head: Uint8Array): FileKind {
  const text = String.fromCharCode(...head);
  if (text.startsWith('ftyp', 4)) return kindOfBrands(text.slice(8, 256 * head[2] + head[3]));
  if (/^.{4}(moov|mdat|wide)/s.test(text)) return 'video';
  const hex = Array.from(head, (byte) => byte.toString(16).padStart(2, '0')).join('');
  return SIGNATURES.find(([, pattern]) => pattern.test(hex))?.[0] ?? 'unknown';
}

/** Whether files of a kind are still images. */
export function isImage(kind: FileKind): kind is ImageKind {
  return kind !== 'video' && kind !== 'empty' && kind !== 'unknown';
}

/** AVIF, HEIC and MP4 share one container, and differ in the brands that its first box lists. */
function kindOfBrands(brands: string): FileKind {
  if (/avi[fs]/.test(brands)) return 'AVIF';
  return /^(hei[cxms]|hev[cx]|mif1|msf1)/.test(brands) ? 'HEIC' : 'video';
}
