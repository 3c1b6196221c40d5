import type { Orientation, Size } from '@rollstitch/core';
import ExifReader, { type ExpandedTags } from 'exifreader';
import { orientationOfTag } from './orientation.ts';

const FULL_FRAME_DIAGONAL_MM = Math.hypot(36, 24);
/** By the value of FocalPlaneResolutionUnit. */
const MM_PER_UNIT: Readonly<Record<number, number>> = { 2: 25.4, 3: 10, 4: 1, 5: 0.001 };
/** Focal lengths outside these multiples of the diagonal come from tags that an editor has left stale. */
const PLAUSIBLE_FOCAL = { least: 0.1, most: 100 };

/** The tags of an image file or of a bare EXIF block. Broken tags count as absent: the pixels may still be good. */
export function readTags(bytes: Uint8Array): ExpandedTags {
  try {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    return ExifReader.loadView(view, { expanded: true, excludeTags: { xmp: true, icc: true, mpf: true } });
  } catch {
    return {};
  }
}

/** How the tags say that the picture is turned. */
export function orientationOf(tags: ExpandedTags): Orientation {
  return orientationOfTag(tags.exif?.Orientation?.value);
}

/** The focal length in pixels of a picture that may have been scaled since it was taken. */
export function focalPxOf({ exif }: ExpandedTags, { width, height }: Size): number | undefined {
  const diagonal = Math.hypot(width, height);
  const fromEquivalent = (numberOf(exif?.FocalLengthIn35mmFilm) * diagonal) / FULL_FRAME_DIAGONAL_MM;
  const takenDiagonal = Math.hypot(numberOf(exif?.PixelXDimension), numberOf(exif?.PixelYDimension)) || diagonal;
  const pixelsPerMm =
    numberOf(exif?.FocalPlaneXResolution) / MM_PER_UNIT[numberOf(exif?.FocalPlaneResolutionUnit) || 2];
  const fromSensor = (numberOf(exif?.FocalLength) * pixelsPerMm * diagonal) / takenDiagonal;
  return [fromEquivalent, fromSensor].find(
    (focal) => focal >= PLAUSIBLE_FOCAL.least * diagonal && focal <= PLAUSIBLE_FOCAL.most * diagonal,
  );
}

/** A whole or rational tag's value; NaN if it is absent. */
function numberOf(tag: { readonly value: unknown } | undefined): number {
  const value = tag?.value;
  return Array.isArray(value) ? Number(value[0]) / Number(value[1] ?? 1) : Number(value ?? NaN);
}
