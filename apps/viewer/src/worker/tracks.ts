import {
  Matches,
  median,
  type ClipMotion,
  type Frame,
  type FramePair,
  type GreyPicture,
  type Match,
  type Point,
} from '@rollstitch/core';
import { matchFrames, readMotion, type Analysis, type MethodOptions } from '@rollstitch/pipeline';
import { from, tap, toArray } from 'rxjs';
import { optionsOf, type Job } from '../job.ts';
import type { PackedPair, Shift, Tracks } from '../results.ts';
import { framesOf, wholeFramesOf } from './footage.ts';
import { displayedStep } from './pictures.ts';
import { previewFrames } from './previews.ts';
import type { Task } from './task.ts';

/** A job with what its footage tells. The page keeps that, so that any worker can take up from here. */
export interface TrackedJob extends Job {
  readonly tracks: Tracks;
  /** Absent for photos. */
  readonly analysis?: Analysis & { readonly warnings: readonly string[] };
}

/** The plot of the camera's motion grows by this many frames at a time. */
const SHIFTS_AT_ONCE = 16;
/** The median of this many matches is good to a fraction of a pixel. */
const STEP_SAMPLES = 100;

/** Matches the frames within a job's trim. */
export async function track(job: Job, task: Task): Promise<Tracks> {
  const frames = await framesOf(job, task);
  const motion = await savedMotionOf(job, task);
  const shifts: Shift[] = [];
  const plot = (pair: FramePair): void => {
    if (shifts.push(shiftOf(pair)) === SHIFTS_AT_ONCE) task.tell({ shifts: shifts.splice(0) });
  };
  const { value: pairs, warnings } = await task.complete((reporting) =>
    from(previewFrames(frames.value, job.clip.frames.length, task)).pipe(
      matchFrames({ motion, ...reporting }),
      tap(plot),
      toArray(),
    ),
  );
  const isChain = pairs.length > 1 && pairs.every((pair, i) => i === 0 || pair.from.index === pairs[i - 1].to.index);
  return {
    pairs: pairs.map(pack),
    graphics: await graphicsIn([pairs[0].from, ...pairs.map(({ to }) => to)], task),
    motion,
    isSequence: job.clip.kind === 'video' || isChain,
    warnings: [...frames.warnings, ...warnings],
  };
}

/** What a job's method is told of the camera. `auto` is given the motion once that is known, and fits nothing again. */
export function cameraOf(job: TrackedJob): MethodOptions {
  const motion = job.settings.method === 'auto' ? (job.analysis?.motion ?? job.tracks.motion) : undefined;
  return motion ? { motion } : optionsOf(job).analyze;
}

/** The frames as the matcher gave them, in this worker. The first is that of the trim. */
async function trackedFramesOf(job: TrackedJob, task: Task): Promise<Frame[]> {
  return (await framesOf(job, task)).value.map((frame) => {
    const found = job.tracks.graphics.get(frame.index);
    return found
      ? { ...frame, mask: () => Promise.resolve(found.mask), burntIn: () => Promise.resolve(found.burntIn) }
      : frame;
  });
}

/** The same of the pairs. */
export async function pairsOf(job: TrackedJob, task: Task): Promise<FramePair[]> {
  const frames = await trackedFramesOf(job, task);
  return job.tracks.pairs.map(({ from, to, coordinates, ...more }) => ({
    ...more,
    from: frames[from - job.settings.first],
    to: frames[to - job.settings.first],
    matches: new Matches(coordinates),
  }));
}

/** The pair that shows a frame best: the one that leads on from it, or for a photo the one with the most matches. */
export function pairOf<P extends FramePair>(pairs: readonly P[], index: number, isSequence: boolean): P {
  if (isSequence) return pairs.find(({ to }) => to.index > index) ?? pairs[pairs.length - 1];
  return pairs
    .filter(({ from, to }) => from.index === index || to.index === index)
    .reduce((best, pair) => (pair.matches.length > best.matches.length ? pair : best));
}

/** The median of how far a pair's matches move. */
export function medianStep({ matches }: FramePair): Point {
  const stride = Math.ceil(matches.length / STEP_SAMPLES);
  const sample = matches.filter((_, i) => i % stride === 0);
  const along = (step: (match: Match) => number): number => median(Array.from(sample, step)) || 0;
  return { x: along(({ x1, x2 }) => x2 - x1), y: along(({ y1, y2 }) => y2 - y1) };
}

function shiftOf(pair: FramePair): Shift {
  return { index: pair.to.index, ...displayedStep(pair.to, medianStep(pair)) };
}

async function savedMotionOf(job: Job, task: Task): Promise<ClipMotion | undefined> {
  const file = job.clip.motionFile;
  if (!file || optionsOf(job).track.motion === undefined) return undefined;
  const { value: frames } = await wholeFramesOf(job, task);
  return (await task.complete(() => from(frames).pipe(readMotion(file)))).value;
}

async function graphicsIn(frames: readonly Frame[], { signal }: Task): Promise<Tracks['graphics']> {
  const graphics = new Map<number, { mask: GreyPicture; burntIn: GreyPicture }>();
  for (const frame of frames) {
    const burntIn = await frame.burntIn?.(signal);
    if (burntIn) graphics.set(frame.index, { burntIn, mask: (await frame.mask?.(signal)) ?? burntIn });
  }
  return graphics;
}

function pack({ from, to, matches, ...more }: FramePair): PackedPair {
  return { ...more, from: from.index, to: to.index, coordinates: matches.coordinates };
}
