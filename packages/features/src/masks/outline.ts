import type { Size } from '@rollstitch/core';
import { forEachNear, takeConnected, widen } from './regions.ts';
import { TOLERANCE } from './still-edges.ts';

/** A part of the picture over the time that a graphic showed in it. The scenery blurs in the mean; the graphic does not. */
export interface Exposure extends Size {
  readonly mean: Float32Array;
  /** 1 for each pixel that kept its value. */
  readonly held: Uint8Array;
}

/** In grey levels over two pixels of the mean: the edge of a graphic. It holds this share of the step over six. */
const [EDGE_CONTRAST, SHARP_SHARE] = [20, 0.65];
/** Compression stirs a pixel by about this share of the contrast around it. */
const RINGING = 0.04;
/** A graphic takes in what lies this near: a dot, or a letter too faint to be found alone. */
const LETTER_GAP_PX = 6;
/** The surroundings of a graphic lie between these distances from it. */
const RING_PX = [3, 8];

/**
 * The pixels of a graphic, grown from some that are known to be its own. They kept their value, and have a sharp edge
 * of the mean on all four sides with only such pixels between. That takes in a logo's plate, and leaves out a blank sky.
 */
export function outlineGraphic(exposure: Exposure, seeds: readonly number[]): number[] {
  const { width, height, held } = exposure;
  const enclosed = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) markEnclosed(exposure.mean, held, y * width, 1, width, enclosed);
  for (let x = 0; x < width; x++) markEnclosed(exposure.mean, held, x, width, height, enclosed);
  const members = enclosed.map((ways) => Number(ways === 2));
  for (const seed of seeds) members[seed] = held[seed];
  return takeConnected(members, exposure, seeds, LETTER_GAP_PX);
}

/**
 * The share of the pixels around a graphic that are detailed and yet kept their value. Around lettering there are
 * next to none. The glints of a bonnet and the skyline of a far town lie amid more that stands as still as they do.
 */
export function stillSurroundings(exposure: Exposure, pixels: readonly number[]): number {
  const { width, mean, held } = exposure;
  const [inner, outer] = RING_PX.map((reach) => widen(pixels, exposure, reach));
  let [all, still] = [0, 0];
  for (let i = width; i < mean.length - width; i++) {
    if (outer[i] === inner[i]) continue;
    all++;
    const detail = Math.max(Math.abs(mean[i + 1] - mean[i - 1]), Math.abs(mean[i + width] - mean[i - width]));
    if (held[i] && detail >= EDGE_CONTRAST / 2) still++;
  }
  return still / Math.max(all, 1);
}

/** Which pixels kept their value, from the mean and the standard deviation of each. */
export function heldPixels(size: Size, mean: Float32Array, spread: Float32Array): Uint8Array {
  return new Uint8Array(mean.length).map((_, i) => {
    const excess = spread[i] - TOLERANCE / 4;
    if (excess <= 0 || excess > RINGING * 255) return Number(excess <= 0);
    let contrast = 0;
    forEachNear(size, i, 3, (near) => (contrast = Math.max(contrast, Math.abs(mean[near] - mean[i]))));
    return Number(excess <= RINGING * contrast);
  });
}

/** Along one row or column, counts up each run of held pixels from its first sharp edge to its last. */
function markEnclosed(
  mean: Float32Array,
  held: Uint8Array,
  start: number,
  step: number,
  length: number,
  enclosed: Uint8Array,
): void {
  const valueAt = (k: number): number => mean[start + step * Math.min(Math.max(k, 0), length - 1)];
  const isEdge = (k: number): boolean => {
    const near = Math.abs(valueAt(k + 1) - valueAt(k - 1));
    return near >= EDGE_CONTRAST && near >= SHARP_SHARE * Math.abs(valueAt(k + 3) - valueAt(k - 3));
  };
  for (let first = 0; first < length; first++) {
    if (!held[start + step * first]) continue;
    let end = first + 1;
    while (end < length && held[start + step * end]) end++;
    // The pixels that an edge passes through let some scenery show, so it may lie just outside the run.
    let [from, to] = [first - 2, end + 1];
    while (from < to && !isEdge(from)) from++;
    while (to > from && !isEdge(to)) to--;
    for (let k = Math.max(from, first); k <= Math.min(to, end - 1); k++) enclosed[start + step * k]++;
    first = end;
  }
}
