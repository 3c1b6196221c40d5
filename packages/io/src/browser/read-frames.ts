import { createCollectingStage, type Frame } from '@rollstitch/core';
import { fileTypeFromBlob } from 'file-type';
import { mergeAll, of, type Observable } from 'rxjs';
import { chooseFiles } from '../shared/choose-files.ts';
import { listNames, unreadable } from '../shared/errors.ts';
import { kindOf } from '../shared/file-kinds.ts';
import { isClutter, naturalOrder } from '../shared/file-names.ts';
import { createImageFrames } from '../shared/image-frames.ts';
import { checkReadOptions, type ReadOptions } from '../shared/read-options.ts';
import { createVideoFrames } from '../shared/video-frames.ts';
import type { KnownFile } from './decode-image.ts';
import { ORIGINS } from './origins.ts';

/**
 * The frames of a video, or of images in the natural order of their names, as handles. The files may be all those of
 * a folder: sidecars and thumbnails are left out. It works in a page or a Worker.
 *
 * @example
 * readFrames([...input.files]).subscribe((frame) => console.log(frame.name));
 */
export function readFrames(files: readonly File[], options: ReadOptions = {}): Observable<Frame> {
  checkReadOptions(options);
  return of(files).pipe(
    createCollectingStage((_, signal) => openFrames(files, options, signal)),
    mergeAll(),
  );
}

async function openFrames(given: readonly File[], options: ReadOptions, signal: AbortSignal): Promise<Frame[]> {
  const wanted = given.filter(({ name }) => given.length === 1 || !isClutter(name));
  const candidates = await Promise.all(wanted.sort((a, b) => naturalOrder(a.name, b.name)).map(identify));
  const { kind, files } = chooseFiles(
    listNames(candidates.map(({ name }) => name)) || 'the folder',
    candidates,
    options,
  );
  if (kind === 'video') {
    const { openVideoFile } = await import('./video-file.ts');
    const video = await openVideoFile(files[0].file, signal);
    const frames = createVideoFrames(video, options);
    ORIGINS.set(frames[0].footage, video);
    return frames;
  }
  const { describeImage } = await import('./decode-image.ts');
  const name = listNames(files.map((file) => file.name));
  return createImageFrames({ name, files, describe: describeImage }, options, signal);
}

async function identify(file: File): Promise<KnownFile> {
  try {
    return { file, name: file.name, kind: kindOf(file.size, await fileTypeFromBlob(file)) };
  } catch (error) {
    throw unreadable(file.name, 'it was moved or changed, or is a folder. Choose the files again', error);
  }
}
