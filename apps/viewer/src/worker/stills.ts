import { outlineOf } from '@rollstitch/core';
import { defaultJob, type Job } from '../job.ts';
import type { Still } from '../results.ts';
import { drawCorrected, type Finish } from './correct.ts';
import { framesOf, wholeFramesOf } from './footage.ts';
import { bitmapOf, displayOf } from './pictures.ts';
import type { Task } from './task.ts';
import type { TrackedJob } from './tracks.ts';

/** Which frame to draw, and the most that its longer side may be. */
interface Wanted {
  readonly index: number;
  readonly sidePx: number;
}

const OUTLINE_STEPS = 12;

/** Any frame of a clip as it is in the file. It needs no analysis, and knows no trim. */
export async function drawTaken({ clip, index, sidePx }: Pick<Job, 'clip'> & Wanted, task: Task): Promise<Still> {
  const frame = (await wholeFramesOf(defaultJob(clip), task)).value[index];
  return { index, before: bitmapOf(frame, await frame.load(), sidePx) };
}

/** A frame as taken and as corrected. */
export async function drawStill(job: TrackedJob & Wanted & { readonly finish: Finish }, task: Task): Promise<Still> {
  const { index, sidePx, finish } = job;
  const frame = (await framesOf(job, task)).value[index - job.settings.first];
  const corrected = await drawCorrected(job, frame, finish, task);
  const before = bitmapOf(frame, await frame.load(), sidePx);
  if (!corrected) return { index, before };
  const { size, warp: display } = displayOf(frame);
  const kept = outlineOf(frame, OUTLINE_STEPS)
    .map((point) => display.forward(corrected.warp.inverse(point)))
    .map(({ x, y }) => ({ x: x / (size.width - 1), y: y / (size.height - 1) }))
    .filter(({ x }) => Number.isFinite(x));
  const warnings = corrected.warnings.filter((warning) => !job.analysis?.warnings.includes(warning));
  return { index, before, after: bitmapOf(frame, corrected.picture, sidePx), kept, warnings };
}
