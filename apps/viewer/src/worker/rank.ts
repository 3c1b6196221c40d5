import type { Frame, FramePair, RgbaPicture } from '@rollstitch/core';
import { compareMethods, comparisonFiles } from '@rollstitch/evaluate';
import { from, mergeMap, pipe, toArray, type OperatorFunction } from 'rxjs';
import { imageDataOf } from '../image-data.ts';
import { optionsOf, RANKING_EFFORT } from '../job.ts';
import type { Ranking } from '../results.ts';
import { framesOf } from './footage.ts';
import type { Task } from './task.ts';
import { pairsOf, type TrackedJob } from './tracks.ts';

/** What `rollstitch compare` makes of a job's frames, on the matches that are already there. */
export async function rank(job: TrackedJob, task: Task): Promise<Ranking> {
  const frames = (await framesOf(job, task)).value.filter(({ index }) => job.drawn?.includes(index) ?? true);
  const pairs = await pairsOf(job, task);
  const match: OperatorFunction<Frame, FramePair> = pipe(
    toArray(),
    mergeMap((stretch) => {
      const indices = new Set(stretch.map(({ index }) => index));
      return pairs.filter((pair) => indices.has(pair.from.index) && indices.has(pair.to.index));
    }),
  );
  const { value: comparison } = await task.complete(({ onProgress }) =>
    from(frames).pipe(compareMethods({ ...optionsOf(job).analyze, ...RANKING_EFFORT, match, onProgress })),
  );
  const { methods, pairs: scored } = comparison;
  return { methods, pairCount: scored.length, files: await comparisonFiles(comparison, encodeJpeg) };
}

async function encodeJpeg(picture: RgbaPicture): Promise<Uint8Array> {
  const canvas = new OffscreenCanvas(picture.width, picture.height);
  canvas.getContext('2d')?.putImageData(imageDataOf(picture), 0, 0);
  return new Uint8Array(await (await canvas.convertToBlob({ type: 'image/jpeg', quality: 0.9 })).arrayBuffer());
}
