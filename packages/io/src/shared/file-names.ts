const HIDDEN_OR_SIDECAR = /^\.|\.(xmp|aae|pp3|dop|json|xml|txt|md|csv|log|srt|ini|db|thm|lrv|lrf)$/i;
const THUMBNAIL = /(^|[._ -])thumb(nail)?s?[._ \d-]|^(folder|albumart.*)\.jpg$/i;
const CAMERA_RAW = /\.(dng|cr[23w]|nef|nrw|arw|sr[2fw]|orf|rw2|raf|pef|3fr|iiq|gpr)$/i;
const IMAGE_EXTENSION = /\.(jpe?g|png|webp|tiff?|avif|hei[cf]|hif)$/i;

let collator: Intl.Collator | undefined;

/** Orders names as people do: `f9` before `f10`, whatever the letter case or the system's language. */
export function naturalOrder(a: string, b: string): number {
  collator ??= new Intl.Collator('en', { numeric: true });
  return collator.compare(a, b) || Number(a > b) - Number(a < b);
}

/** Whether a path names what cameras, photo managers and file browsers leave beside pictures. */
export function isClutter(path: string): boolean {
  return HIDDEN_OR_SIDECAR.test(fileNameOf(path));
}

/** Whether a path looks like that of a thumbnail. A photo of Tom's Thumb does too. */
export function isThumbnail(path: string): boolean {
  return THUMBNAIL.test(fileNameOf(path));
}

/** Whether a path names a camera's raw file. Most look like TIFF inside, and would be read as their tiny preview. */
export function isCameraRaw(path: string): boolean {
  return CAMERA_RAW.test(path);
}

/** Whether a path claims to be an image. */
export function hasImageExtension(path: string): boolean {
  return IMAGE_EXTENSION.test(path);
}

function fileNameOf(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}
