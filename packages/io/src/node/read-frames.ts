import { createCollectingStage, type Frame } from '@rollstitch/core';
import { mergeAll, of, type Observable } from 'rxjs';
import { createImageFrames } from '../shared/image-frames.ts';
import { checkReadOptions, type ReadOptions } from '../shared/read-options.ts';
import { createVideoFrames } from '../shared/video-frames.ts';
import { findFiles, type Input } from './find-files.ts';
import { ORIGINS } from './origins.ts';

/**
 * The frames of a video, or of images, as handles. Only headers are read until a stage loads a frame.
 * Video loads as `yuv420` and images as `rgba`, both as stored: `frame.orientation` says how they are shown.
 *
 * @example
 * readFrames('walk.mp4', { from: 2, to: 5 }).subscribe((frame) => console.log(frame.name, frame.time));
 */
export function readFrames(input: Input, options: ReadOptions = {}): Observable<Frame> {
  checkReadOptions(options);
  return of(input).pipe(
    createCollectingStage((_, signal) => openFrames(input, options, signal)),
    mergeAll(),
  );
}

async function openFrames(input: Input, options: ReadOptions, signal: AbortSignal): Promise<Frame[]> {
  const { name, kind, files } = await findFiles(input, options);
  const paths = files.map((file) => file.name);
  if (kind === 'video') {
    const { openVideoFile } = await import('./av/video-file.ts');
    const video = await openVideoFile(paths[0], options, signal);
    const frames = createVideoFrames(video, options);
    ORIGINS.set(frames[0].footage, { paths, video });
    return frames;
  }
  const { describeImage } = await import('./sharp/decode.ts');
  const frames = await createImageFrames({ name, files, describe: describeImage }, options, signal);
  ORIGINS.set(frames[0].footage, { paths });
  return frames;
}
