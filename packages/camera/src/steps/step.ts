import { median, quantile, type Frame, type FramePair, type TimedFrame } from '@rollstitch/core';
import type { CameraPose } from '../flow.ts';
import { findDominantMotion, type MotionLayer } from './dominant-motion.ts';
import { NOISE, toTracks, type Tracks } from './tracks.ts';

/** The tracker's figures on a frame. */
export type Figures = Pick<TimedFrame, 'sharpness' | 'brightness'>;

/** What is kept of the tracks from one frame to the next. */
export interface Step {
  readonly from: Frame;
  readonly to: Frame;
  readonly figures: Figures;
  readonly tracks: Tracks;
  /** How far all but a few stray tracks stay within, in half sides. NaN if there are too few to tell. */
  readonly reach: number;
  /** How near to a layer's motion its tracks lie, in half sides. */
  readonly tolerance: number;
  /** None if the tracks share no motion, and two if something large moves apart. The likelier scenery comes first. */
  readonly layers: readonly MotionLayer[];
}

/** More tracks make the fit slower and hardly truer. */
const MOST_TRACKS = 600;
/** Fewer do not tell the motion: they may well be chance. */
const FEWEST_TRACKS = 12;
/** A rolling shutter and an unknown lens take tracks this far from one homography: a constant, and a share of the flow. */
const TOLERANCE = { least: 4 * NOISE, ofFlow: 0.04 };
/** A second layer has at least this share of the tracks, each this many tolerances from the first. */
const SECOND_LAYER = { share: 0.08, apart: 2 };

/** Thins a pair's tracks, and finds the one or two motions that they share. */
export function measureStep({ from, to, matches, sharpness, brightness }: FramePair & Figures): Step {
  const isAlike = from.width === to.width && from.height === to.height;
  const tracks = toTracks(matches, from, isAlike && matches.length >= FEWEST_TRACKS ? MOST_TRACKS : 0);
  const all = Array.from({ length: tracks.length / 4 }, (_, i) => i);
  const lengths = all.slice(0, 100).map((i) => Math.sqrt(tracks[4 * i + 2] ** 2 + tracks[4 * i + 3] ** 2));
  const tolerance = TOLERANCE.least + TOLERANCE.ofFlow * median(lengths);

  const first = findDominantMotion(tracks, all, tolerance);
  const rest = all.filter((i) => first && first.squares[i] > (SECOND_LAYER.apart * tolerance) ** 2);
  const least = SECOND_LAYER.share * all.length;
  const second = rest.length > least ? findDominantMotion(tracks, rest, tolerance) : undefined;
  const layers = first ? [first] : [];
  if (first && second) {
    const [ofFirst, ofSecond] = [all, rest].map((among, k) =>
      among.filter((i) => (k ? second : first).squares[i] < tolerance ** 2),
    );
    const surrounds = claimOf(tracks, ofSecond) > claimOf(tracks, ofFirst);
    if (ofSecond.length > least) layers.splice(surrounds ? 0 : 1, 0, second);
  }
  const figures = { ...(sharpness !== undefined && { sharpness }), ...(brightness !== undefined && { brightness }) };
  return { from, to, figures, tracks, reach: quantile(lengths, 0.95), tolerance, layers };
}

/**
 * How well tracks stand for the scenery: their number, times the square of the area that they span. So the scenery
 * round a face wins with a quarter of the tracks, and logos in the corners do not.
 */
function claimOf(tracks: Tracks, members: readonly number[]): number {
  let [x, y, xx, xy, yy] = [0, 0, 0, 0, 0];
  for (const i of members) {
    x += tracks[4 * i] / members.length;
    y += tracks[4 * i + 1] / members.length;
  }
  for (const i of members) {
    xx += (tracks[4 * i] - x) ** 2;
    xy += (tracks[4 * i] - x) * (tracks[4 * i + 1] - y);
    yy += (tracks[4 * i + 1] - y) ** 2;
  }
  return (xx * yy - xy * xy) / members.length;
}

/** The rough motion, through the usual lens, that most of a pair's matches share. Undefined if they share none. */
export function findDominantChange(pair: FramePair): CameraPose | undefined {
  return measureStep(pair).layers.at(0)?.change;
}
