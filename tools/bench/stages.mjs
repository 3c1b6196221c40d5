// Each stage alone, on the stored results of the one before. In a real run they overlap, so the rows do not add up.
import { join } from 'node:path';
import { createStage } from '@rollstitch/core';
import { trackCorners } from '@rollstitch/features';
import { readFrames, writePanorama, writeVideo } from '@rollstitch/io';
import { findMethod, matchFrames } from '@rollstitch/pipeline';
import { rectify, stitch } from '@rollstitch/warp';
import { from, lastValueFrom, pipe, toArray } from 'rxjs';
import { printTable } from './table.mjs';

const loadEach = createStage(async function* (frames, signal) {
  for await (const frame of frames) yield (await frame.load(signal)).width;
});

/** The stages of `rollstitch rectify`. */
export async function benchRectifyStages(clip, folder) {
  const { frames, time, print } = await stopwatch(clip);
  await time('decode', frames, loadEach);
  const pairs = await time('decode and track', frames, trackCorners());
  const corrections = await time('fit the trajectory', pairs, findMethod('auto').correct({}));
  await time('decode, refine and draw', corrections, pipe(rectify(), loadEach));
  await time('decode and encode', frames, writeVideo(join(folder, 'stages.mp4')));
  print('rectify, by stage');
}

/** The stages of `rollstitch stitch`. */
export async function benchStitchStages(clip, folder) {
  const { frames, time, print } = await stopwatch(clip);
  const pairs = await time('decode and track', frames, matchFrames({}));
  const layouts = await time('align', pairs, findMethod('auto').arrange({}));
  const panoramas = await time('decode and composite', layouts, stitch());
  await time('encode', panoramas, writePanorama(join(folder, 'stages.jpg')));
  print('stitch, by stage');
}

async function stopwatch(clip) {
  const frames = await lastValueFrom(readFrames(clip).pipe(toArray()));
  const rows = [];
  const time = async (name, inputs, stage) => {
    const [start, usage] = [performance.now(), process.cpuUsage()];
    const outputs = await lastValueFrom(from(inputs).pipe(stage, toArray()));
    const [ms, { user, system }] = [performance.now() - start, process.cpuUsage(usage)];
    const cpuSeconds = (user + system) / 1e6;
    rows.push([
      name,
      `${(ms / 1000).toFixed(2)} s`,
      `${cpuSeconds.toFixed(2)} s`,
      `${(ms / frames.length).toFixed(1)} ms`,
    ]);
    return outputs;
  };
  return { frames, time, print: (title) => printTable([title, 'time', 'CPU time', 'a frame'], rows) };
}
