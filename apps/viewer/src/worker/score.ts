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
import { pairOf, pairsAround, pairsOf, type TrackedJob } from './tracks.ts';

const alignments = new Cache<Warned<AlignedPair[]>>(4);

/** How well a job's method aligns one frame with the next, or one photo with its best partner. */
export async function scoreFrame(job: TrackedJob & { readonly index: number }, task: Task): Promise<Score> {
  const pairs = await pairsOf(job, task);
  const pair = pairOf(pairs, job.index, job.tracks.isSequence);
  const aligned = job.tracks.isSequence
    ? await alignFrames(job, pair, pairs, task)
    : await alignPhotos(job, pair, task);
  const scored = await scorePair(aligned);
  const indices = { from: pair.from.index, to: pair.to.index };
  if (!scored.ok) return { ...indices, ...scored };
  return { ...indices, ok: true, errorPx: scored.errorPx, nccRmse: scored.nccRmse, overlay: pyramidOf(scored.overlay) };
}

async function alignFrames(job: TrackedJob, pair: FramePair, pairs: FramePair[], task: Task): Promise<AlignedPair> {
  const { method, readoutRatio } = job.settings;
  const near = pairsAround(pairs, pair.from.index, method, 0);
  const key = [keyOf(job, 'read'), method, readoutRatio, near[0].from.index, near.length].join();
  const { align } = findMethod(method);
  const { value } = await alignments.get(key, () =>
    task.persistent().complete((reporting) => from(near).pipe(align({ readoutRatio, ...reporting }), toArray())),
  );
  return pairOf(value, pair.from.index, true);
}

/** Photos are aligned all together, so the warp between two of them goes by way of the panorama. */
async function alignPhotos(job: TrackedJob, pair: FramePair, task: Task): Promise<AlignedPair> {
  const { placements } = (await layoutOf(job, task)).value;
  const [first, second] = [pair.from, pair.to].map(({ index }) =>
    placements.find(({ frame }) => frame.index === index),
  );
  if (!first || !second) return { ...pair, fit: { ok: false, reason: 'one of the two photos is not in the panorama' } };
  const motion = { warp: composeWarps(first.warp, invertWarp(second.warp)) };
  return { ...pair, fit: { ok: true, motion, inliers: pair.matches } };
}
