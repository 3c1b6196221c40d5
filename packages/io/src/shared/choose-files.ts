import type { Reporting } from '@rollstitch/core';
import { listNames, unreadable } from './errors.ts';
import { isImage, type FileKind } from './file-kinds.ts';
import { hasImageExtension, isCameraRaw, isClutter, isThumbnail } from './file-names.ts';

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
 * Picks the footage from the files that a user brought: the images, or else the one video.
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
  const considered = withoutThumbnails(candidates);
  const choice = choose(name, considered);
  const chosen = new Set(choice.files);
  const others = considered.filter((file) => !chosen.has(file)).map((file) => file.name);
  if (others.length > 0) onWarning?.(`Read the ${choice.kind} and left out ${listNames(others)}.`);
  return choice;
}

/** A name alone makes no thumbnail: there must be footage beside it. */
function withoutThumbnails<File extends Candidate>(files: readonly File[]): readonly File[] {
  const others = files.filter((file) => !isThumbnail(file.name));
  return others.some(({ kind }) => kind === 'video' || isImage(kind)) ? others : files;
}

function choose<File extends Candidate>(name: string, candidates: readonly File[]): Choice<File> {
  const files = candidates.filter((file) => !isClutter(file.name) && !isCameraRaw(file.name));
  // A broken image is a hole in the footage, which must not go unnoticed.
  files.filter((file) => hasImageExtension(file.name)).forEach(checkContent);
  const images = files.filter((file) => isImage(file.kind));
  const videos = files.filter((file) => file.kind === 'video');
  // One image beside a video is its poster; videos beside several images are those of Live Photos.
  if (images.length > (videos.length > 0 ? 1 : 0)) return { kind: 'images', files: images };
  if (videos.length === 1) return { kind: 'video', files: videos };
  if (videos.length > 1) {
    throw unreadable(name, `that makes ${videos.length} videos. Give one at a time, such as ${videos[0].name}`);
  }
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
