import type { FramePair, Layout } from '@rollstitch/core';
import { findMethod } from '@rollstitch/pipeline';
import { stitch } from '@rollstitch/warp';
import { from, of } from 'rxjs';
import { Cache } from '../cache.ts';
import { keyOf, optionsOf } from '../job.ts';
import type { Stitched } from '../results.ts';
import { anchorsOf } from './anchors.ts';
import { pyramidOf } from './pictures.ts';
import { previewLayout } from './previews.ts';
import type { Task, Warned } from './task.ts';
import { pairsOf, type TrackedJob } from './tracks.ts';

const layouts = new Cache<Warned<Layout>>(4);

/** Where a job's method puts the frames. */
export function layoutOf(job: TrackedJob, task: Task): Promise<Warned<Layout>> {
  return layouts.get(keyOf(job, 'arrange'), async () => {
    const { method, ...options } = optionsOf(job).arrange;
    const pairs = await pairsToDraw(job, task);
    task.begin('aligning');
    return task.complete((reporting) => from(pairs).pipe(findMethod(method).arrange({ ...options, ...reporting })));
  });
}

/** Draws a job's panorama: the stages of `makePanorama` after the matching. */
export async function stitchJob(job: TrackedJob & { readonly withPreview: boolean }, task: Task): Promise<Stitched> {
  const options = optionsOf(job);
  const arranged = await layoutOf(job, task);
  task.begin('blending');
  const drawn = await task.complete((reporting) =>
    of(job.withPreview ? previewLayout(arranged.value, task) : arranged.value).pipe(
      stitch({ ...options.stitch, pin: options.arrange.pin, ...reporting }),
    ),
  );
  const { picture, layout } = drawn.value;
  return {
    width: picture.width,
    height: picture.height,
    pyramid: pyramidOf(picture),
    projection: layout.projection,
    readout: layout.readout,
    usedFrames: [...new Set(layout.placements.map(({ frame }) => frame.index))],
    anchors: anchorsOf(layout, job.tracks.isSequence ? await pairsToDraw(job, task) : []),
    warnings: [...new Set([...job.tracks.warnings, ...arranged.warnings, ...drawn.warnings])],
  };
}

async function pairsToDraw(job: TrackedJob, task: Task): Promise<FramePair[]> {
  const { first, last } = job.part ?? job.settings;
  return (await pairsOf(job, task)).filter(({ from, to }) => from.index >= first && to.index <= last);
}
