import type { ClipMotion, FramePair, Reporting } from '@rollstitch/core';
import { MotionBuilder } from './motion-builder.ts';
import { checkCameraOptions, type CameraOptions } from './options.ts';
import { measureStep, type Step } from './steps/step.ts';

/** Steps that are held and judged together: a minute or so, in 25 MB. More would show the camera a little better. */
const BATCH_STEPS = 1800;

/**
 * Finds a clip's timeline, readout, lens and path from the tracks between its consecutive frames.
 * It holds the tracks of a minute or so at a time. Undefined if there is no pair.
 *
 * @example
 * const motion = await estimateClipMotion(pairs, { readoutSeconds: 0.016 });
 */
export async function estimateClipMotion(
  pairs: AsyncIterable<FramePair> | Iterable<FramePair>,
  options: CameraOptions & Reporting = {},
): Promise<ClipMotion | undefined> {
  checkCameraOptions(options);
  const builder = new MotionBuilder(options);
  let steps: Step[] = [];
  for await (const pair of pairs) {
    steps.push(measureStep(pair));
    // A cut or a repeat is told by the steps on both its sides, so a batch ends amid plain motion if it can.
    const isPlain = steps.length > BATCH_STEPS && steps.slice(-4).every(({ layers }) => layers.length > 0);
    if (!isPlain && steps.length < 2 * BATCH_STEPS) continue;
    builder.extend(steps.slice(0, -2), false);
    steps = steps.slice(-2);
  }
  if (steps.length === 0) return undefined;
  options.onProgress?.({ step: 'fitting', done: 0, total: 1 });
  const motion = builder.extend(steps, true);
  options.onProgress?.({ step: 'fitting', done: 1, total: 1 });
  return motion;
}
