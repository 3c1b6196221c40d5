import { composeWarps, invertWarp, type AlignedPair, type FramePair } from '@rollstitch/core';
import { scorePair } from '@rollstitch/evaluate';
import { findMethod } from '@rollstitch/pipeline';
import { from, toArray } from 'rxjs';
import { Cache } from '../cache.ts';
import { keyOf } from '../job.ts';
import type { Score } from '../results.ts';
import { pyramidOf } from './pictures.ts';
import { layoutOf } from './stitch.ts';
import type { Task, Warned } from './task.ts';
import { pairOf, pairsOf, type TrackedJob } from './tracks.ts';

/** Only `auto` looks at the whole clip. Every other method aligns each pair by itself. */
const alignments = new Cache<Warned<AlignedPair[]>>(1);

/** How well a job's method aligns one frame with the next, or one photo with its best partner. */
export async function scoreFrame(job: TrackedJob & { readonly index: number }, task: Task): Promise<Score> {
  const pairs = await pairsOf(job, task);
  const pair = pairOf(pairs, job.index, job.tracks.isSequence);
  const scored = await scorePair(await align(job, pair, pairs, task));
  const indices = { from: pair.from.index, to: pair.to.index };
  if (!scored.ok) return { ...indices, ...scored };
  return { ...indices, ok: true, errorPx: scored.errorPx, nccRmse: scored.nccRmse, overlay: pyramidOf(scored.overlay) };
}

async function align(job: TrackedJob, pair: FramePair, pairs: FramePair[], task: Task): Promise<AlignedPair> {
  const { method, readoutRatio } = job.settings;
  const alignAll = (given: FramePair[]): Promise<Warned<AlignedPair[]>> =>
    task
      .persistent()
      .complete((reporting) => from(given).pipe(findMethod(method).align({ readoutRatio, ...reporting }), toArray()));
  if (method !== 'auto') return (await alignAll([pair])).value[0];
  if (!job.tracks.isSequence) return alignPhotos(job, pair, task);
  const { value } = await alignments.get([keyOf(job, 'read'), readoutRatio].join(), () => alignAll(pairs));
  return pairOf(value, pair.from.index, true);
}

/** `auto` aligns photos all together, so the warp between two of them goes by way of the panorama. */
async function alignPhotos(job: TrackedJob, pair: FramePair, task: Task): Promise<AlignedPair> {
  const { placements } = (await layoutOf(job, task)).value;
  const [first, second] = [pair.from, pair.to].map(({ index }) =>
    placements.find(({ frame }) => frame.index === index),
  );
  if (!first || !second) return { ...pair, fit: { ok: false, reason: 'one of the two photos is not in the panorama' } };
  const motion = { warp: composeWarps(first.warp, invertWarp(second.warp)) };
  return { ...pair, fit: { ok: true, motion, inliers: pair.matches } };
}
