import { composeWarps, IDENTITY_WARP, invertWarp, Matches, type PointMap, type Warp } from '@rollstitch/core';
import { checkRange, contains } from '@rollstitch/core/internal';
import { isRepeat } from '../is-repeat.ts';
import { withKernel } from '../kernel.ts';
import { buildPyramid } from '../pyramid.ts';
import { checkWorkingPixels, isClear, type WorkingPicture } from '../working-picture.ts';
import { findCorners, measureSharpness } from './corners.ts';
import { findDominantMotion } from './dominant-motion.ts';
import { Follower, type Track } from './follower.ts';
import { trackGrid } from './track-grid.ts';

/** Options of corner tracking. */
export interface TrackingOptions {
  /** How many cells the frame is divided into, each of which gives one corner at most. Default 900. */
  readonly maxCorners?: number;
  /** Frames are shrunk by the whole factor that brings them nearest to this many pixels. Default 640 × 360. */
  readonly workingPixels?: number;
}

const DEFAULTS: Required<TrackingOptions> = { maxCorners: 900, workingPixels: 640 * 360 };

/** Unrelated pictures give fewer tracks than this by chance. */
const MIN_TRACKS = 6;
/** If a smaller share of the corners is found, noise or blur may hide the finest level, and the next is tried. */
const SPARSE_SHARE = 0.2;

/** Checks the options and fills in the defaults. */
export function resolveTracking(options: TrackingOptions): Required<TrackingOptions> {
  const { maxCorners = DEFAULTS.maxCorners, workingPixels = DEFAULTS.workingPixels } = options;
  checkRange('maxCorners', maxCorners, 16, 100_000);
  checkWorkingPixels(workingPixels);
  return { maxCorners, workingPixels };
}

/** The outcome of tracking one pair of pictures. */
export interface Tracking {
  /** In the frames' pixels. */
  readonly matches: Matches;
  /** The same in working pixels. */
  readonly tracks: readonly Track[];
  /** How most of the picture moved, in working pixels, if that was found. */
  readonly motion?: PointMap;
}

/** What is known before a pair is tracked. */
export interface Hints {
  /** Takes the first frame roughly to the second. */
  readonly guess?: Warp;
  /** The tracking of the pair that ended in the first frame. */
  readonly previous?: Tracking;
}

/** Tracks corners from one picture to another. `sharpness` is that of the second. */
export function trackPictures(
  from: WorkingPicture,
  to: WorkingPicture,
  maxCorners: number,
  { guess, previous }: Hints,
): Tracking & { readonly sharpness: number } {
  return withKernel((kernel) => {
    const source = buildPyramid(kernel, from.grey);
    const target = buildPyramid(kernel, to.grey);
    const survivors = previous?.tracks.map(({ x2, y2 }) => ({ x: x2, y: y2 }));
    const found = findCorners(source, maxCorners, survivors);
    const corners = { ...found, cells: found.cells.map((c) => (c && isClear(from, c) ? c : undefined)) };
    const sharpness = measureSharpness(target);
    if (isRepeat(from.grey, to.grey)) {
      const tracks = corners.cells.flatMap((c) =>
        c && isClear(to, c) ? { x1: c.x, y1: c.y, x2: c.x, y2: c.y, correlation: 1 } : [],
      );
      return { matches: toMatches(tracks, from, to), tracks, motion: previous?.motion, sharpness };
    }
    const base = (guess ? composeWarps(from.toFrame, guess, invertWarp(to.toFrame)) : IDENTITY_WARP).forward;
    const trackDownTo = (level: number): Omit<Tracking, 'matches'> => {
      const follower = new Follower(source, target, level);
      const dominant = findDominantMotion(follower, corners, base, guess ? base : previous?.motion);
      const followed = dominant ? trackGrid(follower, corners, dominant) : [];
      const tracks = followed.filter(({ x2, y2 }) => isClear(to, { x: x2, y: y2 }));
      return tracks.length >= MIN_TRACKS * 2 ** level ? { tracks, motion: dominant?.motion } : { tracks: [] };
    };
    const fine = trackDownTo(0);
    const expected = fine.motion ?? base;
    const inView = corners.cells.filter((corner) => corner && contains(target, expected(corner))).length;
    const coarse = fine.tracks.length < SPARSE_SHARE * inView ? trackDownTo(1) : fine;
    const { tracks, motion } = coarse.tracks.length > 2 * fine.tracks.length ? coarse : fine;
    return { matches: toMatches(tracks, from, to), tracks, motion, sharpness };
  });
}

function toMatches(tracks: readonly Track[], from: WorkingPicture, to: WorkingPicture): Matches {
  const coordinates = new Float32Array(4 * tracks.length);
  tracks.forEach(({ x1, y1, x2, y2 }, i) => {
    const start = from.toFrame.forward({ x: x1, y: y1 });
    const end = to.toFrame.forward({ x: x2, y: y2 });
    coordinates.set([start.x, start.y, end.x, end.y], 4 * i);
  });
  return new Matches(coordinates);
}
