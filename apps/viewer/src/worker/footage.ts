import type { Frame } from '@rollstitch/core';
import { readFrames } from '@rollstitch/io/browser';
import { METHODS, trimBars } from '@rollstitch/pipeline';
import { from, toArray } from 'rxjs';
import { Cache } from '../cache.ts';
import { keyOf, optionsOf, type Clip, type Job, type Source } from '../job.ts';
import { displayOf } from './pictures.ts';
import type { Task, Warned } from './task.ts';

/** A method as the page knows it. */
export interface MethodInfo {
  readonly name: string;
  readonly summary: string;
  readonly rectifies: boolean;
}

const opened = new Cache<Warned<Frame[]>>(2);
const withoutBars = new Cache<Warned<Frame[]>>(2);

/** The library's methods. */
export function listMethods(): MethodInfo[] {
  return METHODS.map(({ name, summary, correct }) => ({ name, summary, rectifies: correct !== undefined }));
}

/** Reads a source's headers. */
export async function openClip(source: Source & Pick<Clip, 'id'>, task: Task): Promise<Clip> {
  const { value: frames } = await task.complete(() => readFrames(source.files).pipe(toArray()));
  const { name, kind, framePeriod } = frames[0].footage;
  const { size } = displayOf(frames[0]);
  return { ...source, ...size, name, kind, framePeriod, frames: frames.map(({ name, time }) => ({ name, time })) };
}

/** The frames within a job's trim, as they are in the file. */
export function wholeFramesOf(job: Job, task: Task): Promise<Warned<Frame[]>> {
  return opened.get(keyOf(job, 'read'), () =>
    task.complete(({ onWarning }) => readFrames(job.clip.files, { ...optionsOf(job).read, onWarning }).pipe(toArray())),
  );
}

/** The same without any black bars. */
export function framesOf(job: Job, task: Task): Promise<Warned<Frame[]>> {
  return withoutBars.get(keyOf(job, 'read'), async () => {
    const whole = await wholeFramesOf(job, task);
    const { value, warnings } = await task.complete((reporting) =>
      from(whole.value).pipe(trimBars(reporting), toArray()),
    );
    return { value, warnings: [...whole.warnings, ...warnings] };
  });
}
