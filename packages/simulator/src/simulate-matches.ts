import { createFrames, createRgba, scanClock } from '@rollstitch/core';
import type { FramePair, Matches, Point, Readout, ReadoutOptions, Rect, ReferenceScanline } from '@rollstitch/core';
import { checkRange, checkWhole, referenceTime, resolveReadout } from '@rollstitch/core/internal';
import {
  advance,
  createRandom,
  dot,
  gaussian,
  normalised,
  rotationMatrix,
  scaled,
  type Random,
  type Vector3,
} from '@rollstitch/math';
import { castRay, createLens, freeze, project, type CameraPose, type Ray, type Shot } from './camera.ts';
import { sampleMatches, spoilMatches, type MatchOptions } from './sampling.ts';

/** Options of {@link simulateMatches}. The defaults are the paper's: 100 matches, and a readout ratio of 1. */
export interface SimulateMatchesOptions extends MatchOptions, ReadoutOptions {
  /** Default 1280. */
  readonly width?: number;
  /** Default 720. */
  readonly height?: number;
  /** Horizontal. Default 60. */
  readonly fieldOfViewDegrees?: number;
  /** ‖ω‖: the turn between the first scanlines of the two frames, about a random axis. Default 3. */
  readonly rotationDegrees?: number;
  /** ‖v‖: the travel between them in a random direction, over the scene's depth. Default 0.03. */
  readonly translation?: number;
  /** k: above 0 the camera speeds up, below 0 it slows down. Default 0. */
  readonly acceleration?: number;
  /** The height of smooth hills on the plane, over the scene's depth. Default 0. */
  readonly relief?: number;
  /** The part of the first frame in which the points lie. Default: all of it. */
  readonly region?: Rect;
  /** Picks the plane, the directions of motion, the points and the noise. Default 0. */
  readonly seed?: number;
}

/** Two blank frames, their matches, and the truth behind them. */
export interface SimulatedPair extends FramePair {
  /** `matches` in the same order, without noise or outliers. */
  readonly exact: Matches;
  readonly readout: Readout;
  readonly focalPx: number;
  /** Where a point of the first frame appears in the second. */
  readonly transfer: (point: Point) => Point;
  /** Where a global shutter at the first frame's reference scanline would have seen a point of that frame. */
  readonly rectified: (point: Point, reference: ReferenceScanline) => Point;
}

/** The most that the plane leans away from facing the camera. */
const MAX_TILT = Math.PI / 4;
const RELIEF_ITERATIONS = 12;

/**
 * The synthetic data of Zhuang and Tran: points on a random plane, seen twice by a rolling-shutter camera under
 * constant acceleration. Each scanline has its exact pose; nothing is linearised.
 *
 * @example
 * const { matches, exact } = simulateMatches({ rotationDegrees: 5, noisePx: 1, seed: 7 });
 */
export function simulateMatches(options: SimulateMatchesOptions = {}): SimulatedPair {
  const { width = 1280, height = 720, fieldOfViewDegrees = 60, count = 100, region, seed = 0 } = options;
  const { rotationDegrees = 3, translation = 0.03, acceleration = 0, relief = 0 } = options;
  checkWhole('width', width, 2, 1e5);
  checkWhole('height', height, 2, 1e5);
  checkRange('fieldOfViewDegrees', fieldOfViewDegrees, 1, 120);
  checkRange('rotationDegrees', rotationDegrees, 0, 45);
  checkRange('translation', translation, 0, 1);
  checkRange('acceleration', acceleration, -1.9, 100);
  checkRange('relief', relief, 0, 0.5);
  const { ratio, direction } = resolveReadout(options, 1);
  const readout = { ratio, direction };

  const random = createRandom(seed);
  const turn = scaled(randomDirection(random), (rotationDegrees * Math.PI) / 180);
  const travel = scaled(randomDirection(random), translation);
  const poseAt = (time: number): CameraPose => {
    const beta = ((time + (acceleration * time * time) / 2) * 2) / (2 + acceleration);
    return { rotation: rotationMatrix(scaled(turn, beta)), position: scaled(travel, beta) };
  };
  const lens = createLens({ width, height }, fieldOfViewDegrees);
  const first: Shot = { lens, poseAt, start: 0, clock: scanClock(readout, lens) };
  const surface = randomSurface(relief, random);
  const seenIn = (shot: Shot, point: Point): Point => {
    const position = surface(castRay(first, point));
    return project(shot, () => position);
  };

  const transfer = (point: Point): Point => seenIn({ ...first, start: 1 }, point);
  const exact = sampleMatches(transfer, lens, count, random, region);
  const [from, to] = createFrames({ name: 'simulated pair', width, height, frameCount: 2 }, () => createRgba(lens));
  return {
    from,
    to,
    matches: spoilMatches(exact, lens, options, random),
    exact,
    readout,
    focalPx: lens.focalPx,
    transfer,
    rectified: (point, reference) => seenIn(freeze(first, referenceTime(readout, reference)), point),
  };
}

function randomDirection(random: Random): Vector3 {
  return normalised([gaussian(random), gaussian(random), gaussian(random)]);
}

/** Where rays meet a plane that crosses the optical axis at depth 1, with hills on it. */
function randomSurface(relief: number, random: Random): (ray: Ray) => Vector3 {
  const [tilt, azimuth, phaseX, phaseY] = [MAX_TILT, 2 * Math.PI, 2 * Math.PI, 2 * Math.PI].map((s) => s * random());
  const normal: Vector3 = [Math.tan(tilt) * Math.cos(azimuth), Math.tan(tilt) * Math.sin(azimuth), 1];
  return ({ origin, direction }) => {
    const onPlane = (depth: number): Vector3 => {
      const steps = (depth - dot(normal, origin)) / dot(normal, direction);
      return advance(origin, direction, steps > 0 ? steps : NaN);
    };
    let position = onPlane(1);
    for (let i = 0; relief > 0 && i < RELIEF_ITERATIONS; i++) {
      const [x, y, z] = position;
      position = onPlane(1 + relief * Math.sin((6 * x) / z + phaseX) * Math.sin((6 * y) / z + phaseY));
    }
    return position;
  };
}
