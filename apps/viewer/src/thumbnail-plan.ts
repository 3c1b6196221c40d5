/** The longer side of a picture in the filmstrip. */
export const THUMBNAIL_PX = 160;

/** Enough for the filmstrip of a wide window. */
const THUMBNAILS = 32;

/** The frames that get a thumbnail are those whose index is a multiple of this. */
export function thumbnailStride(frameCount: number): number {
  return Math.ceil(frameCount / THUMBNAILS);
}
