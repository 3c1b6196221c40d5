import { createStage, Matches, type Frame, type FramePair, type GreyPicture, type Reporting } from '@rollstitch/core';
import type { OperatorFunction } from 'rxjs';
import { tooFewFrames } from './too-few-frames.ts';
import { resolveTracking, toFramePixels, type TrackingOptions } from './tracking/track-pictures.ts';
import { trackRuns, type Loaded } from './tracking/track-runs.ts';
import { loadWorkingPicture } from './working-picture.ts';

/** A prime, so that the samples fall in no one column. */
const BRIGHTNESS_STRIDE = 61;

/** Options of {@link trackCorners}. */
export interface TrackCornersOptions extends TrackingOptions, Reporting {}

/** Two consecutive frames and their tracks. A track that goes on starts exactly where it ended in the pair before. */
export interface TrackedPair extends FramePair {
  /** The typical corner strength of `to`, which falls with blur. It compares frames that show much the same. */
  readonly sharpness: number;
  /** The mean luma of `to`, from 0 to 255. It shows a fade. */
  readonly brightness: number;
}

/**
 * Tracks corners from each frame to the next with pyramidal Lucas-Kanade. The tracks are verified both ways and
 * against their neighbours, but against no model, so they include parallax and moving objects.
 *
 * @example
 * readFrames('walk.mp4').pipe(trackCorners({ maxCorners: 2000 }));
 */
export function trackCorners(options: TrackCornersOptions = {}): OperatorFunction<Frame, TrackedPair> {
  const { maxCorners, workingPixels } = resolveTracking(options);
  return createStage(async function* (frames, signal) {
    let first: Frame | undefined;
    let done = 0;
    const load = async (frame: Frame): Promise<Loaded> => {
      first ??= frame;
      const picture = await loadWorkingPicture(frame, workingPixels, signal);
      done++;
      options.onProgress?.({ step: 'tracking', done, total: frame.footage.frameCount });
      return { ...picture, frame };
    };
    for await (const { from, to, tracks, sharpness } of trackRuns(frames, load, maxCorners, signal)) {
      const matches = new Matches(toFramePixels(tracks, from.factor, to.factor));
      yield { from: from.frame, to: to.frame, matches, sharpness, brightness: brightnessOf(to.grey) };
    }
    if (first && done === 1) throw tooFewFrames(first);
  });
}

function brightnessOf({ data }: GreyPicture): number {
  let sum = 0;
  for (let i = 0; i < data.length; i += BRIGHTNESS_STRIDE) sum += data[i];
  return sum / Math.ceil(data.length / BRIGHTNESS_STRIDE);
}
