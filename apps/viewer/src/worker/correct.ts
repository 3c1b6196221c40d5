import type { Correction, Frame, Picture, Warp } from '@rollstitch/core';
import { findMethod } from '@rollstitch/pipeline';
import { rectify } from '@rollstitch/warp';
import { firstValueFrom, from, of, toArray } from 'rxjs';
import { Cache } from '../cache.ts';
import { keyOf, optionsOf } from '../job.ts';
import type { Task, Warned } from './task.ts';
import { cameraOf, pairsOf, type TrackedJob } from './tracks.ts';

/** `exact` is what a saved video holds. `quick` leaves out the dense flow that follows parallax, to keep time. */
export type Finish = 'exact' | 'quick';

/** How many frames to each side may fill a rectified frame's border. */
const NEIGHBOURS = 2;

const corrections = new Cache<Warned<Correction[]>>(3);

/** A frame's corrected picture and the warp that led to it. Undefined if the job's method cannot rectify. */
export async function drawCorrected(
  job: TrackedJob,
  frame: Frame,
  finish: Finish,
  task: Task,
): Promise<{ picture: Picture; warp: Warp; warnings: readonly string[] } | undefined> {
  const { value, warnings } = await correctionsAround(job, frame, task);
  const correction = value.find((one) => one.frame.index === frame.index);
  if (!correction) return undefined;
  const warps = { ...correction, ...(finish === 'exact' && (await correction.refine?.())), refine: undefined };
  const rectified = await firstValueFrom(of(warps).pipe(rectify()));
  // Without a signal the decoder stays open for a moment, so the next frame is quick.
  return { picture: await rectified.load(), warp: warps.warp, warnings };
}

/** Only `auto` looks at the whole clip. */
async function correctionsAround(job: TrackedJob, { index }: Frame, task: Task): Promise<Warned<Correction[]>> {
  const { method, ...options } = { ...cameraOf(job), ...optionsOf(job).correct };
  const { correct } = findMethod(method);
  if (!correct) return { value: [], warnings: [] };
  return corrections.get(keyOf(job, 'correct') + (method ? index : ''), async () => {
    const pairs = (await pairsOf(job, task)).filter(
      ({ from, to }) => !method || (to.index >= index - NEIGHBOURS && from.index <= index + NEIGHBOURS),
    );
    return task
      .persistent()
      .complete((reporting) => from(pairs).pipe(correct({ ...options, ...reporting }), toArray()));
  });
}
