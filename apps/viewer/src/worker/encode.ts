import type { Projection, RgbaPicture } from '@rollstitch/core';
import { encodePanorama, encodeVideo, type ImageFormat } from '@rollstitch/io/browser';
import { rectifyClip } from '@rollstitch/pipeline';
import { from } from 'rxjs';
import { optionsOf, type Job } from '../job.ts';
import type { Encoded } from '../results.ts';
import { wholeFramesOf } from './footage.ts';
import type { Task } from './task.ts';

/** A panorama as an image file. */
export async function encodeStitched(
  { picture, projection, format }: { picture: RgbaPicture; projection: Projection; format: ImageFormat },
  task: Task,
): Promise<Encoded> {
  const layout = { width: picture.width, height: picture.height, projection, placements: [] };
  const { value: blob, warnings } = await task.complete((reporting) =>
    from(encodePanorama({ picture, layout }, format, reporting)),
  );
  return { blob, warnings };
}

/** The frames within a job's trim, rectified, as an MP4 file. */
export async function encodeRectified(job: Job, task: Task): Promise<Encoded> {
  const { method, readoutRatio } = optionsOf(job).arrange;
  const { value: frames } = await wholeFramesOf(job, task);
  const { value: blob, warnings } = await task.complete((reporting) =>
    from(frames).pipe(rectifyClip({ method, readoutRatio, ...reporting }), encodeVideo(reporting)),
  );
  return { blob, warnings };
}
