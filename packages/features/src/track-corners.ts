import { createStage, type Frame, type FramePair, type GreyPicture, type Reporting } from '@rollstitch/core';
import type { OperatorFunction } from 'rxjs';
import { tooFewFrames } from './too-few-frames.ts';
import { resolveTracking, trackPictures, type Tracking, type TrackingOptions } from './tracking/track-pictures.ts';
import { loadWorkingPicture, type WorkingPicture } from './working-picture.ts';

/** A prime, so that the samples fall in no one column. */
const BRIGHTNESS_STRIDE = 61;

interface Loaded {
  readonly frame: Frame;
  readonly working: WorkingPicture;
}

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
    let last: Loaded | undefined;
    let previous: Tracking | undefined;
    let done = 0;
    for await (const { frame, working } of loadAhead(frames, workingPixels, signal)) {
      if (last) {
        const tracking = trackPictures(last.working, working, maxCorners, { previous });
        previous = tracking;
        const { matches, sharpness } = tracking;
        yield { from: last.frame, to: frame, matches, sharpness, brightness: brightnessOf(working.grey) };
      }
      last = { frame, working };
      done++;
      options.onProgress?.({ step: 'tracking', done, total: frame.footage.frameCount });
    }
    if (last && !previous) throw tooFewFrames(last.frame);
  });
}

function brightnessOf({ data }: GreyPicture): number {
  let sum = 0;
  for (let i = 0; i < data.length; i += BRIGHTNESS_STRIDE) sum += data[i];
  return sum / Math.ceil(data.length / BRIGHTNESS_STRIDE);
}

/** Gives each frame with its picture, while the next one is already loading. */
async function* loadAhead(frames: AsyncIterable<Frame>, pixels: number, signal: AbortSignal): AsyncIterable<Loaded> {
  const iterator = frames[Symbol.asyncIterator]();
  const loadNext = async (): Promise<Loaded | undefined> => {
    const next = await iterator.next();
    return next.done ? undefined : { frame: next.value, working: await loadWorkingPicture(next.value, pixels, signal) };
  };
  for (let loaded = await loadNext(); loaded;) {
    const loading = loadNext();
    // A failure is thrown below, unless the stage ends first and nobody is left to hear of it.
    loading.catch(() => undefined);
    yield loaded;
    loaded = await loading;
  }
}
