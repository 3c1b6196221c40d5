import { composeWarps, createGrid, IDENTITY_WARP, invertWarp, resizeWarp, sampleGrid } from '@rollstitch/core';
import type { PointMap, Warp } from '@rollstitch/core';
import { checkRange, contains } from '@rollstitch/core/internal';
import { isRepeat } from '../is-repeat.ts';
import { withKernel, type FeatureKernel } from '../kernel.ts';
import { buildPyramid, type Pyramid } from '../pyramid.ts';
import { checkWorkingPixels, isClear, type WorkingPicture } from '../working-picture.ts';
import { findCorners, measureStrengths, sharpnessOf, type Strengths } from './corners.ts';
import { findDominantMotion } from './dominant-motion.ts';
import { Follower, type Track } from './follower.ts';
import { withoutFrozen } from './frozen.ts';
import { addQuadratic, type Quadratic } from './smooth-motion.ts';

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
/** In working pixels. Over more, the shape that a guess gives a window would be that of another place. */
const GUESS_SPACING_PX = 20;

/** Checks the options and fills in the defaults. */
export function resolveTracking(options: TrackingOptions): Required<TrackingOptions> {
  const { maxCorners = DEFAULTS.maxCorners, workingPixels = DEFAULTS.workingPixels } = options;
  checkRange('maxCorners', maxCorners, 16, 100_000);
  checkWorkingPixels(workingPixels);
  return { maxCorners, workingPixels };
}

/** The outcome of tracking one pair of pictures, in working pixels. */
export interface Tracking {
  /** x1, y1, x2, y2 of each track in turn. */
  readonly tracks: Float32Array;
  /** How most of the picture moved beyond any guess, if that was found. */
  readonly flow?: Quadratic;
  /** That of the second picture. */
  readonly sharpness: number;
}

/** Consecutive pictures to track. It is plain data, but for `guess`. */
export interface TrackingJob {
  readonly pictures: readonly WorkingPicture[];
  readonly maxCorners: number;
  /** The tracking of the pair that ended in the first picture. */
  readonly previous?: Tracking;
  /** Takes each frame roughly to the next. */
  readonly guess?: Warp;
}

/** A picture in the kernel's memory. */
interface Prepared extends WorkingPicture {
  readonly pyramid: Pyramid;
  readonly strengths: Strengths;
}

/** Tracks corners from each picture to the next. */
export function trackPictures({ pictures, ...job }: TrackingJob): Tracking[] {
  return withKernel((kernel) => {
    let { previous } = job;
    let from = prepare(kernel, pictures[0]);
    let spare: Pyramid | undefined;
    return pictures.slice(1).map((picture) => {
      const to = prepare(kernel, picture, spare);
      const tracking = kernel.scoped(() => trackPair(from, to, { ...job, previous }));
      [spare, from, previous] = [from.pyramid, to, tracking];
      return tracking;
    });
  });
}

/** Tracks in the pixels of their frames, from the factors by which the two were shrunk. */
export function toFramePixels(tracks: Float32Array, fromFactor: number, toFactor: number): Float32Array {
  const scaled = new Float32Array(tracks.length);
  for (let i = 0; i < tracks.length; i++) scaled[i] = (tracks[i] + 0.5) * (i & 2 ? toFactor : fromFactor) - 0.5;
  return scaled;
}

function prepare(kernel: FeatureKernel, picture: WorkingPicture, spare?: Pyramid): Prepared {
  const pyramid = buildPyramid(kernel, picture.grey, spare);
  return { ...picture, pyramid, strengths: measureStrengths(pyramid) };
}

function trackPair(
  from: Prepared,
  to: Prepared,
  { maxCorners, previous, guess }: Omit<TrackingJob, 'pictures'>,
): Tracking {
  const found = findCorners(from.pyramid, maxCorners, previous?.tracks, from.strengths);
  const corners = from.mask
    ? { ...found, cells: found.cells.map((c) => (c && isClear(from, c) ? c : undefined)) }
    : found;
  const finish = (tracks: readonly Track[], flow?: Quadratic): Tracking => ({
    tracks: pack(to.mask ? tracks.filter(({ x2, y2 }) => isClear(to, { x: x2, y: y2 })) : tracks),
    flow,
    sharpness: sharpnessOf(to.strengths),
  });
  if (isRepeat(from.grey, to.grey)) {
    const still = corners.cells.flatMap((c) => (c ? { x1: c.x, y1: c.y, x2: c.x, y2: c.y, correlation: 1 } : []));
    return finish(still, previous?.flow);
  }

  const base = guess ? inWorkingPixels(guess, from, to) : IDENTITY_WARP.forward;
  const expected = guess ? base : previous?.flow && addQuadratic(base, previous.flow, from.grey);
  const trackDownTo = (level: number): Tracking => {
    const follower = new Follower(from.pyramid, to.pyramid, level);
    const dominant = findDominantMotion(follower, corners, base, expected);
    const tracks = dominant ? withoutFrozen(follower.followGrid(corners, dominant.motion, dominant.scouts)) : [];
    return tracks.length >= MIN_TRACKS * 2 ** level ? finish(tracks, dominant?.flow) : finish([]);
  };
  const fine = trackDownTo(0);
  const motion = fine.flow ? addQuadratic(base, fine.flow, from.grey) : base;
  const isSparseAmong = (count: number): boolean => fine.tracks.length / 4 < SPARSE_SHARE * count;
  const inView = (): number => corners.cells.filter((corner) => corner && contains(to.grey, motion(corner))).length;
  const coarse = isSparseAmong(corners.cells.length) && isSparseAmong(inView()) ? trackDownTo(1) : fine;
  return coarse.tracks.length > 2 * fine.tracks.length ? coarse : fine;
}

/** Each corner asks a guess four times, and one through lenses and shutters is slow. So a smooth one is tabulated. */
function inWorkingPixels(guess: Warp, from: WorkingPicture, to: WorkingPicture): PointMap {
  const { forward } = composeWarps(resizeWarp(from.factor), guess, invertWarp(resizeWarp(to.factor)));
  if ((guess.detailPx ?? Infinity) < GUESS_SPACING_PX * to.factor) return forward;
  const places = createGrid(from.grey, GUESS_SPACING_PX, forward);
  return (point) => sampleGrid(places, point);
}

function pack(tracks: readonly Track[]): Float32Array {
  const packed = new Float32Array(4 * tracks.length);
  tracks.forEach(({ x1, y1, x2, y2 }, i) => {
    packed[4 * i] = x1;
    packed[4 * i + 1] = y1;
    packed[4 * i + 2] = x2;
    packed[4 * i + 3] = y2;
  });
  return packed;
}
