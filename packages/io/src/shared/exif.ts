import type { Orientation, Size } from '@rollstitch/core';
import ExifReader, { type ExpandedTags } from 'exifreader';
import { viewOf } from './bytes.ts';
import { ASCII, EXIF_FIELDS, FULL_FRAME_DIAGONAL_MM, RATIONAL, type Exif } from './exif-fields.ts';
import { orientationOfTag } from './orientation.ts';

/** By the value of FocalPlaneResolutionUnit. */
const MM_PER_UNIT: Readonly<Record<number, number>> = { 2: 25.4, 3: 10, 4: 1, 5: 0.001 };
/** Focal lengths outside these multiples of the diagonal come from tags that an editor has left stale. */
const PLAUSIBLE_FOCAL = { least: 0.1, most: 100 };

/** The tags of an image file or of a bare EXIF block. Broken tags count as absent: the pixels may still be good. */
export function readTags(bytes: Uint8Array): ExpandedTags {
  try {
    return ExifReader.loadView(viewOf(bytes), { expanded: true, excludeTags: { xmp: true, icc: true, mpf: true } });
  } catch {
    return {};
  }
}

/** How the tags say that the picture is turned. */
export function orientationOf(tags: ExpandedTags): Orientation {
  return orientationOfTag(tags.exif?.Orientation?.value);
}

/** The tags that are passed on to the output; nothing if there are none. */
export function exifOf(tags: ExpandedTags): Exif | undefined {
  const found = (tags.exif ?? {}) as Readonly<Partial<Record<string, { readonly value: unknown }>>>;
  const entries = Object.entries(EXIF_FIELDS).flatMap(([name, [, , type]]): [string, Exif[string]][] => {
    const values: unknown[] = [found[name]?.value ?? []].flat(2);
    if (type === ASCII) return typeof values[0] === 'string' && values[0].trim() ? [[name, values[0].trim()]] : [];
    const numbers = values.map(Number);
    const value = type === RATIONAL ? numbers.flatMap((top, i) => (i % 2 ? [] : [top / numbers[i + 1]])) : numbers;
    return value.length > 0 && value.every((number) => number >= 0 && number < 2 ** 32) ? [[name, value]] : [];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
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
