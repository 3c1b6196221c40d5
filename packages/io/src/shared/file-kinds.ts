/** The image formats that are told by their content. */
export type ImageKind = 'JPEG' | 'PNG' | 'WebP' | 'TIFF' | 'AVIF' | 'HEIC' | 'GIF' | 'BMP' | 'JPEG XL';

/** What a file holds. Rare video containers count as `unknown`; they are tried when they are named alone. */
export type FileKind = ImageKind | 'video' | 'empty' | 'unknown';

/** By the extension that file-type names. It takes a TIFF that kept a raw file's tags for that raw file. */
const IMAGE_KINDS: Readonly<Partial<Record<string, ImageKind>>> = {
  jpg: 'JPEG',
  png: 'PNG',
  apng: 'PNG',
  webp: 'WebP',
  tif: 'TIFF',
  arw: 'TIFF',
  dng: 'TIFF',
  nef: 'TIFF',
  avif: 'AVIF',
  heic: 'HEIC',
  gif: 'GIF',
  bmp: 'BMP',
  jxl: 'JPEG XL',
};

/** The kind of a file of so many bytes, from what file-type found in it. */
export function kindOf(size: number, found: { readonly ext: string; readonly mime: string } | undefined): FileKind {
  if (!found) return size === 0 ? 'empty' : 'unknown';
  return IMAGE_KINDS[found.ext] ?? (/^video\/|mxf/.test(found.mime) ? 'video' : 'unknown');
}

/** Whether files of a kind are still images. */
export function isImage(kind: FileKind): kind is ImageKind {
  return kind !== 'video' && kind !== 'empty' && kind !== 'unknown';
}
