import type { RgbaPicture } from '@rollstitch/core';
import { encodePanorama, encodeVideo, writeVideo, type ImageFormat } from '@rollstitch/io/browser';
import { analyzeClip, rectifyClip } from '@rollstitch/pipeline';
import { from, map } from 'rxjs';
import { optionsOf } from '../job.ts';
import type { Encoded, Stitched } from '../results.ts';
import { maskOf, wholeFramesOf } from './footage.ts';
import type { Task } from './task.ts';
import { cameraOf, type TrackedJob } from './tracks.ts';

interface ImageRequest extends Pick<Stitched, 'projection' | 'sources'> {
  readonly picture: RgbaPicture;
  readonly format: ImageFormat;
  readonly maxSide?: number;
}

/** A panorama as an image file. */
export async function encodeStitched(
  { picture, projection, format, ...options }: ImageRequest,
  task: Task,
): Promise<Encoded> {
  const layout = { width: picture.width, height: picture.height, projection, placements: [] };
  const { value: blob, warnings } = await task.complete((reporting) =>
    from(encodePanorama({ picture, layout }, format, { ...options, ...reporting })),
  );
  return { blob, warnings };
}

/** The frames within a job's trim, corrected, as an MP4 file. Without a destination it is put together in memory. */
export async function encodeRectified(
  job: TrackedJob & { readonly destination?: FileSystemFileHandle },
  task: Task,
): Promise<Encoded> {
  const { clip, destination } = job;
  const { value: frames } = await wholeFramesOf(job, task);
  const original = clip.needsServer && clip.kind === 'video' ? clip.files[0] : undefined;
  const { value: blob, warnings } = await task.complete(({ onProgress, onWarning }) => {
    // What the analysis had to say is among the page's notes already.
    const corrected = from(frames).pipe(
      rectifyClip({ mask: maskOf(job), ...cameraOf(job), ...optionsOf(job).correct, onProgress }),
    );
    const options = { original, onProgress, onWarning };
    return destination
      ? corrected.pipe(
          writeVideo(destination, options),
          map(() => undefined),
        )
      : corrected.pipe(encodeVideo(options));
  });
  return { blob, warnings };
}

/** The camera's motion as `rollstitch analyze` saves it. The frames are decoded for their fingerprints, but not tracked. */
export async function encodeMotion(job: TrackedJob, task: Task): Promise<Encoded> {
  const { value: frames } = await wholeFramesOf(job, task);
  const { value } = await task.complete(({ onProgress }) =>
    from(frames).pipe(analyzeClip({ motion: job.analysis?.motion, onProgress })),
  );
  return { blob: new Blob([value.motionFile()], { type: 'application/json' }), warnings: [] };
}
