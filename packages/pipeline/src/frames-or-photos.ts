import { longerSide, Matches, quantile, type Frame, type FramePair } from '@rollstitch/core';
import { cornerMatcher } from '@rollstitch/features';
import { defer, identity, map, type MonoTypeOperatorFunction, type OperatorFunction } from 'rxjs';
import { branch } from './branch.ts';
import type { MethodOptions } from './method.ts';

/** How many pairs of a set of images are tracked to tell frames from photos. */
const PROBES = 3;
const FEWEST_TRACKS = 20;
/** As a share of the longer side: how far most points move, at most, from one frame of a video to the next. */
const LONGEST_STEP = 0.2;
/** The same for images that state a focal length. They come from a stills camera, and only a burst is tracked. */
const LONGEST_BURST_STEP = 0.03;

/** Whether two images could be consecutive frames of one video. */
export function looksConsecutive({ from, to, matches }: FramePair): boolean {
  if (!areAlike(from, to) || matches.length < FEWEST_TRACKS) return false;
  const lengths = Array.from(matches, ({ x1, y1, x2, y2 }) => Math.hypot(x2 - x1, y2 - y1));
  return quantile(lengths, 0.5) < (from.focalPx === undefined ? LONGEST_STEP : LONGEST_BURST_STEP) * longerSide(from);
}

/** Whether images follow each other as frames do, judged by tracking a few pairs. */
export async function areFrames(images: readonly Frame[], signal: AbortSignal): Promise<boolean> {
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

/** A stage that sends the pairs of a clip through `frames`, and those of a set of photos through `photos`. */
export function framesOrPhotos<Out>(
  frames: OperatorFunction<FramePair, Out>,
  photos: OperatorFunction<FramePair, Out>,
): OperatorFunction<FramePair, Out> {
  return branch(
    ({ from }) => from.footage.kind === 'video',
    frames,
    (pairs) => {
      const isChain = new Set(pairs.map(({ from }) => from.index)).size === pairs.length;
      return isChain && pairs.filter(looksConsecutive).length > pairs.length / 2 ? frames : photos;
    },
  );
}

/**
 * Drops the tracks between photos, unless a given readout says that they are frames. Taken for the motion within one
 * frame, they would skew it wildly.
 */
export function passOverPhotos({
  readoutRatio,
  motion,
  onWarning,
}: MethodOptions): MonoTypeOperatorFunction<FramePair> {
  if (readoutRatio !== undefined || motion) return identity;
  return (pairs) =>
    defer(() => {
      let warned = false;
      return pairs.pipe(
        map((pair) => {
          const { from, to, matches } = pair;
          const mayBeBlurred = matches.length < FEWEST_TRACKS && from.focalPx === undefined;
          if (from.footage.kind === 'video' || mayBeBlurred || looksConsecutive(pair)) return pair;
          if (!warned) {
            onWarning?.(
              `${from.name} and ${to.name} are too far apart to show how the camera moved during either. ` +
                'They are left as they are. If they are consecutive frames, give `readoutRatio`.',
            );
          }
          warned = true;
          return { ...pair, matches: new Matches() };
        }),
      );
    });
}
