import type { Frame } from '@rollstitch/core';

/** When, where and with what a frame was taken. */
export type Exif = NonNullable<Frame['exif']>;

/** TIFF's types of value. */
export const [BYTE, ASCII, SHORT, LONG, RATIONAL] = [1, 2, 3, 4, 5];

/** An EXIF tag: its directory, number and type. */
export type ExifField = readonly [directory: 'image' | 'photo' | 'gps', id: number, type: number];

/**
 * The tags that stay true of a rectified or stitched picture, in the order of their numbers.
 * Sizes, orientation, thumbnails and makers' notes do not.
 */
export const EXIF_FIELDS: Readonly<Record<string, ExifField>> = {
  ImageDescription: ['image', 0x010e, ASCII],
  Make: ['image', 0x010f, ASCII],
  Model: ['image', 0x0110, ASCII],
  Artist: ['image', 0x013b, ASCII],
  Copyright: ['image', 0x8298, ASCII],
  ExposureTime: ['photo', 0x829a, RATIONAL],
  FNumber: ['photo', 0x829d, RATIONAL],
  ISOSpeedRatings: ['photo', 0x8827, SHORT],
  DateTimeOriginal: ['photo', 0x9003, ASCII],
  DateTimeDigitized: ['photo', 0x9004, ASCII],
  OffsetTimeOriginal: ['photo', 0x9011, ASCII],
  OffsetTimeDigitized: ['photo', 0x9012, ASCII],
  FocalLength: ['photo', 0x920a, RATIONAL],
  SubSecTimeOriginal: ['photo', 0x9291, ASCII],
  FocalLengthIn35mmFilm: ['photo', 0xa405, SHORT],
  LensMake: ['photo', 0xa433, ASCII],
  LensModel: ['photo', 0xa434, ASCII],
  GPSLatitudeRef: ['gps', 0x01, ASCII],
  GPSLatitude: ['gps', 0x02, RATIONAL],
  GPSLongitudeRef: ['gps', 0x03, ASCII],
  GPSLongitude: ['gps', 0x04, RATIONAL],
  GPSAltitudeRef: ['gps', 0x05, BYTE],
  GPSAltitude: ['gps', 0x06, RATIONAL],
  GPSTimeStamp: ['gps', 0x07, RATIONAL],
  GPSDateStamp: ['gps', 0x1d, ASCII],
};

/** The diagonal of the frame that "35 mm equivalent" refers to. */
export const FULL_FRAME_DIAGONAL_MM = Math.hypot(36, 24);

/** Options of everything that writes tags. */
export interface MetadataOptions {
  /** Leaves the place, the time and the device out of the output. Default false. */
  readonly stripMetadata?: boolean;
}

/** The tags for one frame as an image. Its equivalent focal length follows any zoom. */
export function exifOfFrame(
  { exif, focalPx, width, height }: Frame,
  { stripMetadata }: MetadataOptions,
): Exif | undefined {
  if (stripMetadata || !exif) return undefined;
  const equivalent = focalPx && Math.round((focalPx * FULL_FRAME_DIAGONAL_MM) / Math.hypot(width, height));
  return { ...exif, ...(equivalent && { FocalLengthIn35mmFilm: [equivalent] }) };
}

/** The tags for a panorama: those of its first frame that has any, less the angle of view. */
export function exifOfPanorama(
  frames: readonly Pick<Frame, 'exif'>[],
  { stripMetadata }: MetadataOptions,
): Exif | undefined {
  const exif = stripMetadata ? undefined : frames.find((frame) => frame.exif)?.exif;
  return exif && Object.fromEntries(Object.entries(exif).filter(([name]) => name !== 'FocalLengthIn35mmFilm'));
}
