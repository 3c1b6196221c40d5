import type { Reporting } from '@rollstitch/core';
import { listNames, unreadable } from './errors.ts';
import { isImage, type FileKind } from './file-kinds.ts';
import { hasImageExtension, isCameraRaw, isClutter } from './file-names.ts';

/** A file that may be footage. */
export interface Candidate {
  /** The path, or in a browser the file's name. */
  readonly name: string;
  readonly kind: FileKind;
}

/** The footage among some files. */
export interface Choice<File> {
  readonly kind: 'video' | 'images';
  /** One video, or the images in the order given. */
  readonly files: readonly File[];
}

/**
 * Picks the footage from the files that a user brought: all the images, or else the one video.
 * @param name What the files are called together, for messages.
 */
export function chooseFiles<File extends Candidate>(
  name: string,
  candidates: readonly File[],
  { onWarning }: Reporting,
): Choice<File> {
  const [only] = candidates;
  if (candidates.length === 1 && only.name === name && !isCameraRaw(name)) {
    checkContent(only);
    return { kind: isImage(only.kind) ? 'images' : 'video', files: candidates };
  }
  const files = candidates.filter((file) => !isClutter(file.name) && !isCameraRaw(file.name));
  // A broken image is a hole in the footage, which must not go unnoticed as clutter does.
  files.filter((file) => hasImageExtension(file.name)).forEach(checkContent);
  const images = files.filter((file) => isImage(file.kind));
  const videos = files.filter((file) => file.kind === 'video');
  const videoNames = listNames(videos.map((file) => file.name));
  if (images.length > 0) {
    if (videos.length > 0) onWarning?.(`Read the images and left out the video beside them: ${videoNames}.`);
    return { kind: 'images', files: images };
  }
  if (videos.length === 1) return { kind: 'video', files: videos };
  if (videos.length > 1) throw unreadable(name, `there are several videos (${videoNames}). Give one at a time`);
  if (candidates.some((file) => isCameraRaw(file.name))) {
    throw unreadable(name, 'camera raw files are not supported. Export them as JPEG or TIFF first');
  }
  throw unreadable(name, 'no image or video is there. Give a video, or JPEG, PNG, WebP, TIFF, AVIF or HEIC images');
}

function checkContent({ name, kind }: Candidate): void {
  if (kind === 'empty') throw unreadable(name, 'the file is empty. Copy or download it again');
  if (kind === 'unknown' && hasImageExtension(name)) {
    throw unreadable(name, 'its content is not an image. Copy it again, or leave it out');
  }
}
