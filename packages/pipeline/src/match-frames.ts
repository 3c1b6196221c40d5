import { type Frame, type FramePair, longerSide, quantile } from '@rollstitch/core';
import { cornerMatcher, matchPairs, akazeMatcher, trackCorners } from '@rollstitch/features';
import type { OperatorFunction } from 'rxjs';
import { branch } from './branch.ts';
import type { MethodOptions } from './method.ts';

/** How many pairs of a set of images are tracked to tell frames from photos. */
const PROBES = 3;
const FEWEST_TRACKS = 20;
/** As a share of the longer side: how far most points move, at most, from one frame of a video to the next. */
const LONGEST_STEP = 0.2;
/** The same for images that state a focal length. They come from a stills camera, and only a burst is tracked. */
const LONGEST_BURST_STEP = 0.03;

/**
 * Matches the input of a panorama. The frames of a video, and images that follow each other as frames do, are tracked
 * from each to the next. Other images are photos, and each is matched with every other by descriptors.
 *
 * @example
 * readFrames('photos').pipe(matchFrames(), autoArrange({}), stitch());
 */
export function matchFrames(options: MethodOptions = {}): OperatorFunction<Frame, FramePair> {
  return branch<Frame, FramePair>(
    ({ footage }) => footage.kind === 'video',
    trackCorners(options),
    async (images, signal) =>
      (await areFrames(images, signal))
        ? trackCorners(options)
        : matchPairs(akazeMatcher(), { ...options, pairs: 'all' }),
  );
}

/** Whether two images could be consecutive frames of one video. */
export function looksConsecutive({ from, to, matches }: FramePair): boolean {
  if (!areAlike(from, to) || matches.length < FEWEST_TRACKS) return false;
  const lengths = Array.from(matches, ({ x1, y1, x2, y2 }) => Math.hypot(x2 - x1, y2 - y1));
  return quantile(lengths, 0.5) < (from.focalPx === undefined ? LONGEST_STEP : LONGEST_BURST_STEP) * longerSide(from);
}

async function areFrames(images: readonly Frame[], signal: AbortSignal): Promise<boolean> {
  if (images.length < 2) return true;
  if (!images.every((image) => areAlike(image, images[0]))) return false;
  const probes = Math.min(PROBES, images.length - 1);
  // A long run of frames may have a blurred one. Among a few images, each pair counts.
  let allowedMisses = images.length > 12 ? 1 : 0;
  for (let probe = 0; probe < probes; probe++) {
    const at = Math.floor(((probe + 0.5) * (images.length - 1)) / probes);
    const [from, to] = [images[at], images[at + 1]];
    if (!looksConsecutive({ from, to, matches: await cornerMatcher()(from, to, signal) }) && allowedMisses-- === 0)
      return false;
  }
  return true;
}

function areAlike(a: Frame, b: Frame): boolean {
  return a.width === b.width && a.height === b.height && a.orientation === b.orientation;
}
