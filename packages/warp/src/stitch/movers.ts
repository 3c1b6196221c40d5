import type { Size } from '@rollstitch/core';
import { pool } from './pool.ts';
import { indexIn, runsOf, type Layer, type Preview } from './preview.ts';
import { coverGaps, type Patch } from './views.ts';

/** Two layers show the same if they differ by less than this, summed over the channels, on a flat surface. */
const SAME_LEVELS = 30;
/** On an edge they may also differ by this share of its step, which is what a pixel of misalignment does. */
const SAME_SHARE = 0.5;
/** What two layers both show within this distance is shifted by parallax, and did not move. */
const PARALLAX_PX = 2;
/** A mover is where this share of the pixels within this radius is outvoted. Less is noise or misalignment. */
const [MOVER_SHARE, MOVER_RADIUS_PX] = [0.3, 2];
/** How far round a mover is left out with it: for its blur, its shadow's rim and the parts that match the scene. */
const HALO_PX = 4;
/** A frame that clears fewer of the preview's pixels than this is not worth its seams. */
const LEAST_CLEARED = 12;
/** Too far outside for the compositor to take even a trace. */
const HIDDEN_DEPTH_PX = -2;

/**
 * Finds what most layers agree on at each pixel, and takes what differs from it for a passer-by, as in the
 * photomontage of Agarwala et al. (2004). The first `keyCount` layers stay, and of the others those that show the scene
 * where all of them have a mover. Returns the depths of each layer that stays, by its position, with its movers outside
 * wherever another has none.
 */
export function hideMovers(preview: Preview, keyCount: number): Map<number, Float32Array> {
  const patches = findOutvoted(preview).map((outvoted, position) => {
    const layer = preview.layers[position];
    const area = (2 * MOVER_RADIUS_PX + 1) ** 2;
    const cores = pool(outvoted, layer, MOVER_RADIUS_PX).map((count) => Number(count >= MOVER_SHARE * area));
    const movers = pool(cores, layer, HALO_PX);
    return {
      ...layer,
      position,
      shows: new Uint8Array(movers.length).map((_, i) => Number(movers[i] === 0 && layer.depth[i] >= 0)),
    };
  });
  const gaps = new Uint8Array(preview.width * preview.height);
  const keys = patches.slice(0, keyCount);
  for (const key of keys)
    visitPixels(key, preview, (i, pixel) => (gaps[pixel] |= Number(key.depth[i] >= 0 && !key.shows[i])));
  for (const key of keys) visitPixels(key, preview, (i, pixel) => (gaps[pixel] &= 1 - key.shows[i]));
  const staying = [...keys, ...coverGaps(gaps, preview.width, patches.slice(keyCount), LEAST_CLEARED)];

  const isClear = new Uint8Array(gaps.length);
  for (const patch of staying) visitPixels(patch, preview, (i, pixel) => (isClear[pixel] |= patch.shows[i]));
  return new Map(
    staying.map((patch) => {
      const depth = patch.depth.slice();
      visitPixels(patch, preview, (i, pixel) => {
        if (!patch.pinned && !patch.shows[i] && isClear[pixel]) depth[i] = Math.min(depth[i], HIDDEN_DEPTH_PX);
      });
      return [patch.position, depth];
    }),
  );
}

/** For each layer, 1 where layers that stand for a longer time agree on something else. */
function findOutvoted({ width, height, layers }: Preview): Float32Array[] {
  const outvoted = layers.map(({ depth }) => new Float32Array(depth.length));
  const durations = durationsOf(layers);
  const votes = new Float32Array(layers.length);
  // For each layer that sees the pixel: its position, the pixel's index there, its colour and the step round it.
  const [positions, indices, reds, greens, blues, steps] = Array.from(
    { length: 6 },
    () => new Int32Array(layers.length),
  );
  const agree = (a: number, b: number): boolean =>
    Math.abs(reds[a] - reds[b]) + Math.abs(greens[a] - greens[b]) + Math.abs(blues[a] - blues[b]) <
    SAME_LEVELS + SAME_SHARE * Math.min(steps[a], steps[b]);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      let count = 0;
      for (let position = 0; position < layers.length; position++) {
        const layer = layers[position];
        const i = indexIn(layer, width, x, y);
        if (i < 0 || layer.depth[i] < 1) continue;
        positions[count] = position;
        indices[count] = i;
        reds[count] = layer.pixels[4 * i];
        greens[count] = layer.pixels[4 * i + 1];
        blues[count] = layer.pixels[4 * i + 2];
        steps[count++] = stepAt(layer, i);
      }
      let unanimous = true;
      for (let a = 1; a < count && unanimous; a++) unanimous = agree(0, a);
      if (unanimous) continue;
      let winner = 0;
      for (let a = 0; a < count; a++) {
        votes[a] = 0;
        for (let b = 0; b < count; b++) if (agree(a, b)) votes[a] += durations[positions[b]];
        if (votes[a] > votes[winner]) winner = a;
      }
      // One frame alone outvotes none.
      if (votes[winner] === Math.fround(durations[positions[winner]])) continue;
      for (let a = 0; a < count; a++) {
        if (votes[a] >= votes[winner] || agree(a, winner)) continue;
        const [ours, theirs] = [layers[positions[a]], layers[positions[winner]]];
        const isShifted =
          showsNear(ours, indices[a], theirs, indices[winner]) && showsNear(theirs, indices[winner], ours, indices[a]);
        if (!isShifted) outvoted[positions[a]][indices[a]] = 1;
      }
    }
  }
  return outvoted;
}

/** Whether a layer has, round its pixel `i`, the colour of another's pixel `j`. */
function showsNear({ pixels, width }: Layer, i: number, { pixels: other }: Layer, j: number): boolean {
  for (let row = i - PARALLAX_PX * width; row <= i + PARALLAX_PX * width; row += width) {
    for (let at = 4 * (row - PARALLAX_PX); at <= 4 * (row + PARALLAX_PX); at += 4) {
      let difference = 0;
      for (let c = 0; c < 3; c++) difference += Math.abs(pixels[at + c] - other[4 * j + c]);
      if (difference < SAME_LEVELS) return true;
    }
  }
  return false;
}

/** Three times the larger step of green across a pixel, which stands for the sum over the channels. */
function stepAt({ pixels, width }: Layer, i: number): number {
  const [at, down] = [4 * i + 1, 4 * width];
  return 3 * Math.max(Math.abs(pixels[at + 4] - pixels[at - 4]), Math.abs(pixels[at + down] - pixels[at - down])) || 0;
}

/** The time that each layer stands for: half of that between its neighbours. Frames are not chosen evenly. */
function durationsOf(layers: readonly Layer[]): number[] {
  const times = layers.map(({ frame }) => frame.time).sort((a, b) => a - b);
  return layers.map(({ frame: { time } }) => {
    const before = times.findLast((other) => other < time);
    const after = times.find((other) => other > time);
    return before === undefined
      ? (after ?? time + 1) - time
      : after === undefined
        ? time - before
        : (after - before) / 2;
  });
}

function visitPixels(patch: Patch, { width }: Size, visit: (i: number, pixel: number) => void): void {
  for (const { start, end, toCanvas } of runsOf(patch, width)) {
    for (let i = start; i < end; i++) visit(i, i + toCanvas);
  }
}
