import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { invalidOption } from '@rollstitch/core';
import { checkOutput, writeFiles, writeImages, writeVideo } from '@rollstitch/io';
import { FRAME_RATE, simulateClip, type SimulateClipOptions } from '@rollstitch/simulator';
import { forkJoin, from } from 'rxjs';
import type { Run } from '../command.ts';
import { formatCount, readoutReport } from '../format.ts';
import type { TypedReadout } from '../values.ts';
import type { SimulateFlags } from './simulate.ts';

/** Renders the clip and its truth into a folder. */
export const run: Run<SimulateFlags> = async (_inputs, flags, context) => {
  const { output, force, images } = flags;
  const options = clipOptionsOf(flags);
  const { frames, truth, readout, focalPx } = simulateClip(options);
  checkOutput(output, { kind: 'folder', force });
  const [clipPath, truthPath] = ['clip', 'truth'].map((name) => join(output, images ? name : `${name}.mp4`));
  const { width, height } = frames[0];
  const facts = {
    ...options,
    width,
    height,
    frameRate: FRAME_RATE,
    focalPx,
    ...readoutReport({ ...readout, source: 'given' }),
  };

  await mkdir(output, { recursive: true });
  // The two clips are rendered side by side, so that an interruption does not leave one without the other.
  const write = images ? writeImages : writeVideo;
  await context.complete(
    forkJoin([
      from(frames).pipe(write(clipPath, { force, ...context.reporting })),
      from(truth).pipe(write(truthPath, { force })),
    ]),
  );
  await writeFiles(output, { 'truth.json': `${JSON.stringify(facts, null, 2)}\n` }, { force });
  return {
    summary: `Wrote ${clipPath} and ${truthPath}: ${formatCount(frames.length, 'frame')} of ${width}×${height}, readout ${readout.ratio.toFixed(2)}.`,
    report: { output, clip: clipPath, truth: truthPath, ...facts },
  };
};

function clipOptionsOf(flags: SimulateFlags): SimulateClipOptions {
  const { motion = 'shake', reference = 'middle', readoutDirection, shake, barrel } = flags;
  const { movingObject, exposureDrift, timeJitter, seed, fisheye, zoom, noise } = flags;
  return {
    ...{ motion, reference, readoutDirection, shake, barrel, movingObject, exposureDrift, timeJitter, seed },
    ...{ fisheye, zoom, noise },
    ...flags.size,
    frameCount: flags.frames ?? (motion === 'circle' ? 120 : 60),
    readoutRatio: ratioOf(flags.readout),
    turnDegrees: flags.turn,
    fieldOfViewDegrees: flags.fov,
  };
}

function ratioOf(readout: TypedReadout = 'auto'): number | undefined {
  if (readout === 'auto') return undefined;
  if ('ratio' in readout) return readout.ratio;
  const periodMs = 1000 / FRAME_RATE;
  if (readout.milliseconds <= periodMs) return readout.milliseconds / periodMs;
  throw invalidOption('--readout', `at most the ${periodMs.toFixed(1)} ms between frames`, readout.milliseconds);
}
