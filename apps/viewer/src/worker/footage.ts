import { RollstitchError, toGrey, type Frame, type GreyPicture } from '@rollstitch/core';
import { maskFrames } from '@rollstitch/features';
import { readFrames } from '@rollstitch/io/browser';
import { METHODS, trimBars } from '@rollstitch/pipeline';
import { from, toArray } from 'rxjs';
import { Cache } from '../cache.ts';
import { keyOf, optionsOf, type Clip, type Job, type Source } from '../job.ts';
import { drawMask } from '../mask.ts';
import { displayOf } from './pictures.ts';
import { readServedFrames } from './served-frames.ts';
import type { Task, Warned } from './task.ts';

/** A method as the page knows it. */
export interface MethodInfo {
  readonly name: string;
  readonly summary: string;
  readonly rectifies: boolean;
}

const opened = new Cache<Warned<Frame[]>>(2);
const prepared = new Cache<Warned<Frame[]>>(2);

/** The library's methods. */
export function listMethods(): MethodInfo[] {
  return METHODS.map(({ name, summary, correct }) => ({ name, summary, rectifies: correct !== undefined }));
}

/** Reads a source's headers. What will not decode is found out here, and not in the middle of the work. */
export async function openClip(source: Source & Pick<Clip, 'id'>, task: Task): Promise<Clip> {
  const { server } = source;
  let needsServer = false;
  const frames = await readAndTry(source.files, task).catch(async (error: unknown) => {
    if (server === undefined || !(error instanceof RollstitchError)) throw error;
    needsServer = true;
    return (await readServedFrames(server, task.signal)).value;
  });
  const { name, kind, framePeriod } = frames[0].footage;
  if (frames.length === 1) {
    const advice = 'Open a video, or two or more photos that overlap';
    throw new RollstitchError('too-few-frames', `${name} is a single picture. ${advice}.`);
  }
  const headers = { name, kind, framePeriod, frames: frames.map(({ name, time }) => ({ name, time })) };
  return { ...source, ...displayOf(frames[0]).size, ...headers, needsServer };
}

/** Decodes one frame of each file type. */
async function readAndTry(files: readonly File[], task: Task): Promise<Frame[]> {
  const { value: frames } = await task.complete(() => readFrames(files).pipe(toArray()));
  const typeOf = ({ footage, name }: Frame): string | undefined =>
    footage.kind === 'video' ? undefined : name.split('.').at(-1)?.toLowerCase();
  const firstOfType = new Map(frames.toReversed().map((frame) => [typeOf(frame), frame]));
  for (const frame of firstOfType.values()) await frame.load(task.signal);
  return frames;
}

/** The frames within a job's trim, as they are in the file. */
export function wholeFramesOf(job: Job, task: Task): Promise<Warned<Frame[]>> {
  const { files, server, needsServer } = job.clip;
  return opened.get(keyOf(job, 'read'), () =>
    server !== undefined && needsServer
      ? readServedFrames(server, task.signal, job.settings)
      : task.complete(({ onWarning }) => readFrames(files, { ...optionsOf(job).read, onWarning }).pipe(toArray())),
  );
}

/** The same with the painted mask, and without any black bars. */
export function framesOf(job: Job, task: Task): Promise<Warned<Frame[]>> {
  return prepared.get(keyOf(job, 'track'), async () => {
    const whole = await wholeFramesOf(job, task);
    const { value, warnings } = await task.complete((reporting) =>
      from(whole.value).pipe(maskFrames({ mask: maskOf(job), ...reporting }), trimBars(reporting), toArray()),
    );
    return { value, warnings: [...whole.warnings, ...warnings] };
  });
}

/** A job's mask as the library takes it, if one was painted. */
export function maskOf(job: Job): GreyPicture | undefined {
  const { mask } = optionsOf(job).track;
  if (!mask) return undefined;
  const context = drawMask(job.clip, mask);
  const { width, height, data } = context.getImageData(0, 0, context.canvas.width, context.canvas.height);
  return toGrey({ format: 'rgba', width, height, data: new Uint8Array(data.buffer) });
}
