import type { Frame, FramePair, Layout } from '@rollstitch/core';
import { findMethod, type ArrangeOptions } from '@rollstitch/pipeline';
import { stitch } from '@rollstitch/warp';
import { from, of, toArray } from 'rxjs';
import { Cache } from '../cache.ts';
import { cropInPixels } from '../crop.ts';
import { keyOf, optionsOf } from '../job.ts';
import type { Offer, Stitched } from '../results.ts';
import { THUMBNAIL_PX } from '../thumbnail-plan.ts';
import { anchorsOf } from './anchors.ts';
import { bitmapOf, pyramidOf } from './pictures.ts';
import { previewLayout } from './previews.ts';
import type { Task, Warned } from './task.ts';
import { cameraOf, pairsOf, type TrackedJob } from './tracks.ts';

const layouts = new Cache<Warned<Layout>>(4);

/** Where a job's method puts the frames. */
export function layoutOf(job: TrackedJob, task: Task): Promise<Warned<Layout>> {
  return layouts.get(keyOf(job, 'arrange'), async () => {
    const { method, ...options } = arrangeOptions(job);
    const pairs = await pairsToDraw(job, task);
    task.begin('aligning');
    return task.complete((reporting) => from(pairs).pipe(findMethod(method).arrange({ ...options, ...reporting })));
  });
}

/** Every panorama that a job's input holds. */
export async function listPanoramas(job: TrackedJob, task: Task): Promise<Offer[]> {
  const { method, ...options } = arrangeOptions(job);
  const pairs = await pairsOf(job, task);
  const { value: all } = await task.complete(() =>
    from(pairs).pipe(findMethod(method).arrange({ ...options, all: true }), toArray()),
  );
  const offers: Offer[] = [];
  for (const { placements } of all) {
    const { frame } = placements[placements.length >> 1];
    const thumbnail = bitmapOf(frame, await frame.load(task.signal), THUMBNAIL_PX);
    offers.push({ frames: placements.map((placement) => placement.frame.index), thumbnail });
  }
  return offers;
}

/** Draws a job's panorama: the stages of `makePanorama` after the matching. */
export async function stitchJob(job: TrackedJob & { readonly withPreview: boolean }, task: Task): Promise<Stitched> {
  const options = optionsOf(job);
  const arranged = await layoutOf(job, task);
  const canvas = { width: arranged.value.width, height: arranged.value.height };
  const crop = options.stitch.crop && cropInPixels(options.stitch.crop, canvas);
  task.begin('blending');
  const drawn = await task.complete((reporting) =>
    of(job.withPreview ? previewLayout(arranged.value, task) : arranged.value).pipe(
      stitch({ ...options.stitch, crop, pin: options.arrange.pin, ...reporting }),
    ),
  );
  const { picture, layout, frameMap } = drawn.value;
  return {
    width: picture.width,
    height: picture.height,
    pyramid: pyramidOf(picture),
    projection: layout.projection,
    canvas,
    focalPx: layout.focalPx,
    frameMap,
    readout: layout.readout,
    placedFrames: indicesOf(arranged.value),
    usedFrames: indicesOf(layout),
    sources: layout.placements.map(({ frame: { exif } }) => ({ exif })),
    anchors: anchorsOf(layout, job.tracks.isSequence ? await pairsToDraw(job, task) : []),
    warnings: [...new Set([...job.tracks.warnings, ...arranged.warnings, ...drawn.warnings])],
  };
}

function indicesOf({ placements }: Layout): number[] {
  return [...new Set(placements.map(({ frame }) => frame.index))].sort((a, b) => a - b);
}

function arrangeOptions(job: TrackedJob): ArrangeOptions & { method?: string } {
  const { arrange } = optionsOf(job);
  const { drawn, clip } = job;
  const chosen = drawn && { pin: drawn, exclude: [...clip.frames.keys()].filter((index) => !drawn.includes(index)) };
  return { ...cameraOf(job), ...arrange, ...chosen };
}

/** Where the frames are given, other photos would only mislead, and the frames around them may lie beyond a cut. */
async function pairsToDraw(job: TrackedJob, task: Task): Promise<FramePair[]> {
  const { drawn, tracks } = job;
  const isOfUse = ({ index }: Frame): boolean =>
    !drawn || (tracks.isSequence ? index >= drawn[0] && index <= drawn[drawn.length - 1] : drawn.includes(index));
  return (await pairsOf(job, task)).filter(({ from, to }) => isOfUse(from) && isOfUse(to));
}
