import { Matches, type FramePair } from '@rollstitch/core';
import { matchFrames } from '@rollstitch/pipeline';
import { from, map, toArray } from 'rxjs';
import type { Job } from '../job.ts';
import type { PackedPair, Tracks } from '../results.ts';
import { framesOf } from './footage.ts';
import { previewFrames } from './previews.ts';
import type { Task } from './task.ts';

/** A job with its matches. The page keeps those, so that any worker can take up from here. */
export interface TrackedJob extends Job {
  readonly tracks: Tracks;
}

/** Matches the frames within a job's trim. */
export async function track(job: Job, task: Task): Promise<Tracks> {
  const frames = await framesOf(job, task);
  const { value: pairs, warnings } = await task.complete((reporting) =>
    from(previewFrames(frames.value, task)).pipe(matchFrames(reporting), map(pack), toArray()),
  );
  const isChain = pairs.length > 1 && pairs.every((pair, i) => i === 0 || pair.from === pairs[i - 1].to);
  return { pairs, isSequence: job.clip.kind === 'video' || isChain, warnings: [...frames.warnings, ...warnings] };
}

/** The pairs as the matcher gave them, on this worker's frames. */
export async function pairsOf(job: TrackedJob, task: Task): Promise<FramePair[]> {
  const { value: frames } = await framesOf(job, task);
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

function pack({ from, to, matches, ...more }: FramePair): PackedPair {
  return { ...more, from: from.index, to: to.index, coordinates: matches.coordinates };
}
