import { loadGrey, type Frame, type GreyPicture, type Point } from '@rollstitch/core';

/** Luma up to this is black, in either range and after compression. */
const BLACK_LEVEL = 28;
/** The share of a line's pixels that is lit: below the first in a bar, and above the second in the picture. */
const [DARK_SHARE, LIT_SHARE] = [0.05, 0.4];
/** In pixels: how far scaling and compression blur a bar's edge. */
export const SOFT_EDGE_PX = 2;
/** Just inside a bar, this share is lit of what is lit anywhere. */
const SHARP_SHARE = 0.8;
/** Opposite bars differ by no more than their soft edges and this share of the frame. */
const ASYMMETRY = 0.01;
/** Less of a picture than this between two bars is a lit thing in the dark. */
const LEAST_PICTURE_SHARE = 0.25;
const MOST_SAMPLES = 24;
/** A line is judged by every so many of its pixels. */
const STRIDE_PX = 4;

/** How far bars reach into a frame from its left and top (`start`), and from its right and bottom. Each is even. */
export interface Bars {
  readonly start: Point;
  readonly end: Point;
}

type Axis = keyof Point;

/** Whether two opposite edges of a frame are black. If not, no other frame of the clip need be looked at. */
export async function mayHaveBars(frame: Frame, signal: AbortSignal): Promise<boolean> {
  const grey = await loadGrey(frame, 1, signal);
  const isDark = (axis: Axis, line: number): boolean => litShare(grey, axis, line) < DARK_SHARE;
  return (isDark('x', 0) && isDark('x', grey.width - 1)) || (isDark('y', 0) && isDark('y', grey.height - 1));
}

/**
 * The bars that a clip has throughout, if any. They must come in equal pairs and end in a sharp line, which a night sky
 * or a dark wall does not.
 */
export async function findBars(frames: readonly Frame[], signal: AbortSignal): Promise<Bars | undefined> {
  const { width, height } = frames[0];
  const profiles = { x: new Float32Array(width), y: new Float32Array(height) };
  const count = Math.min(MOST_SAMPLES, frames.length);
  for (let sample = 0; sample < count; sample++) {
    const grey = await loadGrey(frames[Math.floor(((sample + 0.5) * frames.length) / count)], 1, signal);
    for (const axis of ['x', 'y'] as const) {
      profiles[axis] = profiles[axis].map((most, line) => Math.max(most, litShare(grey, axis, line)));
    }
  }
  const [[left, right], [top, bottom]] = [pairOfBars(profiles.x), pairOfBars(profiles.y)];
  return left + top > 0 ? { start: { x: left, y: top }, end: { x: right, y: bottom } } : undefined;
}

/** The depths of the bars at both ends of a profile, or zeros. */
function pairOfBars(profile: Float32Array): [number, number] {
  const [start, end] = [barDepth(profile), barDepth(profile.toReversed())];
  const areAlike = Math.abs(start - end) <= SOFT_EDGE_PX + ASYMMETRY * profile.length;
  const leavePicture = start + end <= (1 - LEAST_PICTURE_SHARE) * profile.length;
  return start > 0 && end > 0 && areAlike && leavePicture ? [start, end] : [0, 0];
}

/** With the bar's soft edge. A subtitle may light some of its lines a little. */
function barDepth(profile: Float32Array): number {
  const edge = profile.findIndex((share) => share > LIT_SHARE);
  const [outside, inside] = [profile[Math.max(edge - 1 - SOFT_EDGE_PX, 0)], profile[edge + SOFT_EDGE_PX]];
  const isSharp = outside < DARK_SHARE && inside > SHARP_SHARE * Math.max(...profile);
  return edge > 0 && profile[0] < DARK_SHARE && isSharp ? 2 * Math.floor((edge + SOFT_EDGE_PX) / 2) : 0;
}

/** The share of lit pixels in the column at x = `line`, or in the row at y = `line`. */
function litShare({ width, height, data }: GreyPicture, axis: Axis, line: number): number {
  const [first, step, length] = axis === 'x' ? [line, width, height] : [line * width, 1, width];
  let lit = 0;
  for (let i = 0; i < length; i += STRIDE_PX) if (data[first + i * step] > BLACK_LEVEL) lit++;
  return lit / Math.ceil(length / STRIDE_PX);
}
