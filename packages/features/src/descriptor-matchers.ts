import { Matches, resizeWarp, type Frame, type PairMatcher } from '@rollstitch/core';
import { checkRange } from '@rollstitch/core/internal';
import { matchDescriptors, type Descriptors } from './descriptors/hamming.ts';
import { detectAkaze, detectOrb, type Detector } from './descriptors/opencv.ts';
import { MAX_FRAMES_FOR_ALL_PAIRS } from './match-pairs.ts';
import { checkWorkingPixels, isClear, loadWorkingPicture } from './working-picture.ts';

/** Options of {@link orbMatcher} and {@link akazeMatcher}. */
export interface DescriptorOptions {
  /** The most keypoints in a frame. Default 4,000. */
  readonly maxKeypoints?: number;
  /** A match's Hamming distance must be less than this share of the runner-up's. Default 0.8. */
  readonly ratio?: number;
  /** Frames are shrunk by the whole factor that brings them nearest to this many pixels. Default 700,000. */
  readonly workingPixels?: number;
}

const DEFAULTS: Required<DescriptorOptions> = { maxKeypoints: 4000, ratio: 0.8, workingPixels: 700_000 };

/**
 * Matches any two frames by ORB descriptors, whatever their rotation and at up to three times the scale. It needs no
 * guess and uses none. Some matches are wrong, so a robust fit must follow.
 *
 * @example
 * readFrames('photos').pipe(matchPairs(orbMatcher(), { pairs: 'all' }));
 */
export function orbMatcher(options: DescriptorOptions = {}): PairMatcher {
  return descriptorMatcher(detectOrb, options);
}

/**
 * Like {@link orbMatcher} with AKAZE, which is slower, places its keypoints more precisely and bears more blur.
 *
 * @example
 * readFrames('photos').pipe(matchPairs(akazeMatcher(), { pairs: 'all' }));
 */
export function akazeMatcher(options: DescriptorOptions = {}): PairMatcher {
  return descriptorMatcher(detectAkaze, options);
}

interface Described {
  /** x and y of each keypoint, in the frame's pixels. */
  readonly positions: Float32Array;
  readonly descriptors: Descriptors;
}

function descriptorMatcher(detector: Detector, options: DescriptorOptions): PairMatcher {
  const { maxKeypoints = DEFAULTS.maxKeypoints, ratio = DEFAULTS.ratio } = options;
  const { workingPixels = DEFAULTS.workingPixels } = options;
  checkRange('maxKeypoints', maxKeypoints, 16, 65_535);
  checkRange('ratio', ratio, 0, 1);
  checkWorkingPixels(workingPixels);

  const cache = new Map<Frame, Described>();
  const describe = async (frame: Frame, signal: AbortSignal): Promise<Described> => {
    const known = cache.get(frame);
    if (known) return known;
    const working = await loadWorkingPicture(frame, workingPixels, signal);
    const { points, descriptors } = await detector(working.grey, Math.floor(maxKeypoints), (p) => isClear(working, p));
    const positions = Float32Array.from(points.map(resizeWarp(working.factor).forward).flatMap(({ x, y }) => [x, y]));
    cache.set(frame, { positions, descriptors });
    const [oldest] = cache.keys();
    if (cache.size > MAX_FRAMES_FOR_ALL_PAIRS) cache.delete(oldest);
    return { positions, descriptors };
  };

  return async (from, to, signal) => {
    const source = await describe(from, signal);
    const target = await describe(to, signal);
    const pairs = matchDescriptors(source.descriptors, target.descriptors, ratio);
    const [p, q] = [source.positions, target.positions];
    return new Matches(Float32Array.from(pairs.flatMap(([i, j]) => [p[2 * i], p[2 * i + 1], q[2 * j], q[2 * j + 1]])));
  };
}
