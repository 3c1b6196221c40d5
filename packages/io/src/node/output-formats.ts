import { invalidOption } from '@rollstitch/core';
import { extname } from 'node:path';

/** The formats in which images are written. */
export type ImageFormat = 'jpeg' | 'png' | 'webp' | 'tiff' | 'avif';

/** The containers in which video is written. */
export type VideoFormat = 'mp4' | 'mov' | 'matroska' | 'webm' | 'avi' | '3gp';

const IMAGE_FORMATS: Readonly<Record<string, ImageFormat>> = {
  '.jpg': 'jpeg',
  '.jpeg': 'jpeg',
  '.png': 'png',
  '.webp': 'webp',
  '.tif': 'tiff',
  '.tiff': 'tiff',
  '.avif': 'avif',
};

const VIDEO_FORMATS: Readonly<Record<string, VideoFormat>> = {
  '.mp4': 'mp4',
  '.m4v': 'mp4',
  '.mov': 'mov',
  '.mkv': 'matroska',
  '.webm': 'webm',
  '.avi': 'avi',
  '.3gp': '3gp',
};

/** The longest side that each format's encoder takes. For PNG and TIFF it is that of libvips. */
export const MAX_SIDES: Readonly<Record<ImageFormat, number>> = {
  jpeg: 65_500,
  png: 100_000_000,
  webp: 16_383,
  tiff: 100_000_000,
  avif: 16_384,
};

/** The format that an image's extension asks for. */
export function imageFormatOf(path: string): ImageFormat {
  return formatOf(path, IMAGE_FORMATS, 'the output image');
}

/** The container that a video's extension asks for. */
export function videoFormatOf(path: string): VideoFormat {
  return formatOf(path, VIDEO_FORMATS, 'the output video');
}

/** The longest side, in pixels, of an image saved under this name. Pass it to `stitch` as `maxSide`. */
export function maxImageSide(path: string): number {
  return MAX_SIDES[imageFormatOf(path)];
}

function formatOf<Format>(path: string, formats: Readonly<Record<string, Format>>, what: string): Format {
  const format = formats[extname(path).toLowerCase()];
  if (format === undefined) throw invalidOption(what, `a name ending in ${Object.keys(formats).join(', ')}`, path);
  return format;
}
