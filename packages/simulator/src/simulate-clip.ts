import { createFrames, NOWHERE, scanClock } from '@rollstitch/core';
import type { Frame, FramePair, Matches, Point, Readout, ReadoutOptions, ReferenceScanline } from '@rollstitch/core';
import {
  checkChoice,
  checkRange,
  checkWhole,
  contains,
  referenceTime,
  resolveReadout,
} from '@rollstitch/core/internal';
import { advance, createRandom, normalised, subtract, type Vector3 } from '@rollstitch/math';
import { createPath, FRAME_RATE, MOTIONS, vibrate, type CameraMotion, type Vibration } from './camera-path.ts';
import { castRay, createLens, exposureTime, freeze, project, type Shot } from './camera.ts';
import { cornerAt, firstHit, type Card } from './card.ts';
import { captions, hand, head, touch, type Foreground } from './foreground.ts';
import { sampleMatches, spoilMatches, type MatchOptions } from './sampling.ts';
import { townSquare } from './square/town-square.ts';
import { createStudio } from './studio.ts';

/** Options of {@link simulateClip}. The readout ratio defaults to 0.8. */
export interface SimulateClipOptions extends ReadoutOptions {
  /** Default `shake`. */
  readonly motion?: CameraMotion;
  /** Default 640. */
  readonly width?: number;
  /** Default 360. */
  readonly height?: number;
  /** At 30 a second. Default 30. */
  readonly frameCount?: number;
  /** The scanline whose moment the truth shows. Default `middle`. */
  readonly reference?: ReferenceScanline;
  /** How hard the hand shakes: 0 is a tripod, 3 is running. Default 1. */
  readonly shake?: number;
  /** The steady turn to the right over the whole clip. Default 120 for `sweep`, 390 for `circle`, else 0. */
  readonly turnDegrees?: number;
  /** Horizontal, before `barrel` and `zoom`. Default 65; at most 120, or 180 through a full fisheye. */
  readonly fieldOfViewDegrees?: number;
  /** The point p, in focal lengths from the centre, sees the ray p · (1 + barrel · |p|²). Default 0. */
  readonly barrel?: number;
  /** From a pinhole at 0, by a stereographic lens at 0.5, to an equidistant fisheye at 1. Default 0. */
  readonly fisheye?: number;
  /** The factor by which the focal length grows, at a steady rate, from the first frame to the last. Default 1. */
  readonly zoom?: number;
  /** Ringing on top of the tremor, as on a drone. The truth is without it. Default none. */
  readonly vibration?: readonly Vibration[];
  /** Whether a head and shoulders, over a third of a 16:9 frame, travel with the camera. Default false. */
  readonly selfie?: boolean;
  /** Whether a title and a subtitle are burnt in. Default false. */
  readonly captions?: boolean;
  /** The first and last frame that a hand hides wholly. It takes three more to come, and three to go. */
  readonly covered?: readonly [first: number, last: number];
  /** The standard deviation of the sensor's noise, in grey levels. The truth is without it. Default 0. */
  readonly noise?: number;
  /** Whether a tram, a third of the first frame in area, drives to and fro. Default false. */
  readonly movingObject?: boolean;
  /** How many stops the exposure wanders either way. Default 0. */
  readonly exposureDrift?: number;
  /** How many frame periods, under a half, a frame may come early or late. Default 0. */
  readonly timeJitter?: number;
  /** Picks the tremor, the timestamps and the sampled matches. The square stays the same. Default 0. */
  readonly seed?: number;
}

/** A clip and its truth. Frames are rendered when they are loaded; the functions are exact and render nothing. */
export interface SimulatedClip {
  readonly frames: readonly Frame[];
  /** What a global shutter would have taken at each frame's reference scanline. */
  readonly truth: readonly Frame[];
  readonly readout: Readout;
  /** At the centre of the first frame. */
  readonly focalPx: number;
  /** Matches between any two frames, of points that both see. Default count 400. */
  readonly matches: (fromIndex: number, toIndex: number, options?: MatchOptions) => Matches;
  /** The consecutive frames with their matches, as a perfect tracker would give them. */
  readonly pairs: (options?: MatchOptions) => FramePair[];
  /** Where a point of one frame lies in another, even if it is hidden there. */
  readonly transfer: (fromIndex: number, toIndex: number, point: Point) => Point;
  /** Where a point of a frame lies in that frame's truth. */
  readonly rectified: (index: number, point: Point) => Point;
  /** The unit direction in which a point of a frame looks: x east, y down, z north. */
  readonly ray: (index: number, point: Point) => readonly [x: number, y: number, z: number];
  /** Whether a point of a frame is on anything but the scenery: the tram, the head, the captions or the hand. */
  readonly moves: (index: number, point: Point) => boolean;
}

const MAX_SIDE = 8192;
const MAX_FRAMES = 1e6;
/** Metres. */
const SKY_DEPTH = 1e9;
const EXPOSURE_CYCLE_FRAMES = 75;
const DISPLAY_GAMMA = 2.2;

/**
 * Films a sunlit town square with a hand-held rolling-shutter camera. Each scanline is drawn from its exact pose.
 *
 * @example
 * const { frames, truth } = simulateClip({ motion: 'walk', frameCount: 60, readoutRatio: 0.9 });
 */
export function simulateClip(options: SimulateClipOptions = {}): SimulatedClip {
  const { motion = 'shake', width = 640, height = 360, frameCount = 30, reference = 'middle', seed = 0 } = options;
  const { shake = 1, turnDegrees, fieldOfViewDegrees = 65, barrel = 0, exposureDrift = 0, timeJitter = 0 } = options;
  const { fisheye = 0, zoom = 1, vibration = [], covered, noise = 0 } = options;
  checkChoice('motion', motion, MOTIONS);
  checkChoice('reference', reference, ['first', 'middle']);
  checkWhole('width', width, 2, MAX_SIDE);
  checkWhole('height', height, 2, MAX_SIDE);
  checkWhole('frameCount', frameCount, 1, MAX_FRAMES);
  checkRange('shake', shake, 0, 10);
  checkRange('turnDegrees', turnDegrees ?? 0, -36000, 36000);
  checkRange('fisheye', fisheye, 0, 1);
  checkRange('fieldOfViewDegrees', fieldOfViewDegrees, 10, 120 + 60 * fisheye);
  checkRange('zoom', zoom, 0.25, 8);
  for (const { hertz, degrees } of vibration) {
    checkRange('vibration.hertz', hertz, 0, 1000);
    checkRange('vibration.degrees', degrees, 0, 5);
  }
  if (covered) checkWhole('the last frame of `covered`', covered[1], covered[0], MAX_FRAMES);
  checkRange('noise', noise, 0, 100);
  checkRange('barrel', barrel, -0.1, 1);
  checkRange('exposureDrift', exposureDrift, 0, 4);
  checkRange('timeJitter', timeJitter, 0, 0.49);
  const { ratio, direction } = resolveReadout(options, 0.8);
  const readout = { ratio, direction };

  const scene = townSquare(options.movingObject ?? false);
  const lens = createLens({ width, height }, fieldOfViewDegrees, barrel, fisheye);
  const foregrounds = [
    ...(options.selfie ? [head()] : []),
    ...(covered ? [hand(width / height, covered)] : []),
    ...(options.captions ? [captions(width / height)] : []),
  ];
  const steadyPoseAt = createPath({ motion, frameCount, shake, turnDegrees, seed });
  const poseAt = vibrate(steadyPoseAt, vibration, seed);
  const zoomAt = (time: number): number => zoom ** (time / Math.max(1, frameCount - 1));
  const clock = scanClock(readout, lens);
  const jitter = createRandom(~seed);
  const shots = Array.from({ length: frameCount }, (_, index): Shot => {
    return { lens, poseAt, zoomAt, clock, start: index && index + timeJitter * (2 * jitter() - 1) };
  });
  const shotAt = (index: number): Shot => {
    checkWhole('the frame index', index, 0, frameCount - 1);
    return shots[index];
  };
  const stills = shots.map((shot) => freeze({ ...shot, poseAt: steadyPoseAt }, referenceTime(readout, reference)));

  const draw = createStudio(scene, foregrounds, lens.focalPx * Math.max(1, zoom));
  const gainAt = (index: number): number =>
    2 ** ((exposureDrift * Math.sin((2 * Math.PI * index) / EXPOSURE_CYCLE_FRAMES)) / DISPLAY_GAMMA);
  const film = (name: string, taken: readonly Shot[], grain: number): Frame[] =>
    createFrames({ name, width, height, frameCount, framePeriod: 1 / FRAME_RATE }, (i) =>
      draw(taken[i], { gain: gainAt(i), noise: grain, seed: Math.imul(seed + i + 1, 0x297a2d39) }),
    ).map((frame) => ({ ...frame, time: taken[frame.index].start / FRAME_RATE }));
  const frames = film(`simulated ${motion}`, shots, noise);

  const look = (shot: Shot, point: Point): Sight => lookAt(scene, foregrounds, shot, point);
  const matches: SimulatedClip['matches'] = (from, to, matchOptions = {}) => {
    const random = createRandom(Math.imul(seed, 0x2c1b3c6d) ^ Math.imul(from, 0x297a2d39) ^ Math.imul(to, 0x85ebca6b));
    const [first, second] = [shotAt(from), shotAt(to)];
    const transfer = (point: Point): Point => {
      const { thing, seenIn } = look(first, point);
      const target = seenIn(second);
      return thing && contains(lens, target) && look(second, target).thing === thing ? target : NOWHERE;
    };
    return spoilMatches(sampleMatches(transfer, lens, matchOptions.count ?? 400, random), lens, matchOptions, random);
  };
  return {
    frames,
    truth: film(`simulated ${motion} (truth)`, stills, 0),
    readout,
    focalPx: lens.focalPx,
    matches,
    pairs: (matchOptions) =>
      frames.slice(1).map((to, i) => ({ from: frames[i], to, matches: matches(i, i + 1, matchOptions) })),
    transfer: (from, to, point) => look(shotAt(from), point).seenIn(shotAt(to)),
    rectified: (index, point) => look(shotAt(index), point).seenIn(stills[index]),
    ray: (index, point) => normalised(castRay(shotAt(index), point).direction),
    moves: (index, point) => look(shotAt(index), point).moves,
  };
}

/** What a point of a shot sees. */
interface Sight {
  /** None for the sky. */
  readonly thing?: Card | Foreground;
  readonly moves: boolean;
  /** Where that spot lies in another shot, even if it is hidden there. */
  readonly seenIn: (other: Shot) => Point;
}

function lookAt(scene: readonly Card[], foregrounds: readonly Foreground[], shot: Shot, point: Point): Sight {
  const touched = touch(foregrounds, shot, point);
  if (touched) return { ...touched, moves: true };
  const [ray, seenAt] = [castRay(shot, point), exposureTime(shot, point)];
  const { card, depth = SKY_DEPTH } = firstHit(scene, ray, seenAt) ?? {};
  const position = advance(ray.origin, ray.direction, depth);
  const positionAt = (time: number): Vector3 =>
    card?.displacement ? advance(position, subtract(cornerAt(card, time), cornerAt(card, seenAt))) : position;
  return { thing: card, moves: card?.displacement !== undefined, seenIn: (other) => project(other, positionAt) };
}
