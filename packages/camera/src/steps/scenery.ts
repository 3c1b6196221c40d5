import { clamp, median } from '@rollstitch/core';
import type { CameraPose } from '../flow.ts';
import type { Step } from './step.ts';
import { filterTracks, NOISE, type Tracks } from './tracks.ts';

/** A step's tracks, told apart. */
export interface Scenery {
  /** The scenery's rough motion. */
  readonly change: CameraPose;
  readonly tracks: Tracks;
  /** Each one's squared distance from that motion, in half sides. */
  readonly squares: Float32Array;
  /** The tracks on faces, bonnets, text and whatever else moves apart. They do not steer the camera. */
  readonly others: Tracks;
}

/** Layers are followed through time on a grid with this many cells along the longer side. */
const CELLS = 16;
/** Steps on each side that tell where a thing is while it moves too much like the scenery to be seen. */
const MEMORY = 6;
/** In half sides a frame: a layer that moves less is fixed to the picture. */
const STILL = 2 * NOISE;
/** The least share of the tracks that are kept as scenery. Below it, the robust loss has to tell them apart. */
const LEAST_SCENERY = 0.1;
/** Layers that are chance, or bands of a vibrating picture, seldom agree this well from step to step. */
const CLEAR_AGREEMENT = 0.6;
/** Something that hides the scenery for longer than this is taken to be the scenery. */
const LONGEST_COVER_SECONDS = 2.5;
/** What is close enough to cover the lens is out of focus: it has less than this share of the scenery's sharpness. */
const COVER_SHARPNESS = 0.5;
/** A step that keeps a smaller share of the usual tracks may be where a cover comes or goes. */
const LOSING_SHARE = 0.3;

/** The scenery in each of consecutive steps. Undefined where it was not tracked, or was hidden. */
export function findScenery(steps: readonly Step[]): (Scenery | undefined)[] {
  const ranks = rankLayers(steps);
  for (const [start, end] of findCovers(steps, ranks)) {
    for (let i = start; i < end; i++) ranks[i] = 1 - ranks[i];
  }
  const maps = steps.map((step, i) => mapLayers(step, ranks[i], 0));

  return steps.map((step, i) => {
    const layer = step.layers.at(ranks[i]);
    if (!layer) return undefined;
    // Only what keeps its place is a thing of its own. Vibration also splits the tracks, but anew in each frame.
    const votes = sumNear(maps, i);
    let others = Array.from(layer.squares, (_, track) => {
      const side = maps[i] ? sideOf(step, ranks[i], track) : 0;
      return side <= 0 && votes[cellOf(step.tracks, track, 0)] < -MEMORY;
    });
    if (others.filter((other) => !other).length < LEAST_SCENERY * others.length) others = [];
    return {
      change: layer.change,
      tracks: filterTracks(step.tracks, (track) => !others[track]),
      squares: layer.squares.filter((_, track) => !others[track]),
      others: filterTracks(step.tracks, (track) => others[track]),
    };
  });
}

/** Which of each step's layers is the scenery: the one that lies where the steps round it have theirs. */
function rankLayers(steps: readonly Step[]): number[] {
  const isStill = (step: Step, rank: number): boolean => Math.hypot(...(step.layers.at(rank)?.change ?? [NaN])) < STILL;
  const likeliest = steps.map((step, i) => {
    // A camera that shakes is never quite still. What is, is text, dirt, or a plain wall that the codec froze.
    const near = steps.slice(Math.max(0, i - 2 * MEMORY), i + 2 * MEMORY + 1);
    const shakes = near.filter((other) => !isStill(other, 0)).length > near.length / 3;
    return step.layers.length > 1 && isStill(step, 0) && shakes ? 1 : 0;
  });
  const maps = steps.map((step, i) => mapLayers(step, likeliest[i], 0));
  return likeliest.map((rank, i) => (maps[i] && agreement(maps[i], sumNear(maps, i)) < 0 ? 1 - rank : rank));
}

/**
 * The runs of steps in which something else has most of the picture for a short while. It is known either by taking
 * over as a second layer and giving way as one, or by coming and going with a loss of tracks and being out of focus.
 */
function findCovers(steps: readonly Step[], ranks: readonly number[]): [start: number, end: number][] {
  const usualCount = median(steps.map(({ tracks }) => tracks.length));
  const handsOver = steps.map((_, i) => isHandover(steps, ranks, i));
  const isLosing = ({ layers, tracks }: Step): boolean =>
    layers.length === 0 || tracks.length < LOSING_SHARE * usualCount;
  const breaks = [...steps.keys()].filter((i) => handsOver[i] || isLosing(steps[i]));
  const sharpness = (start: number, end: number): number =>
    median(steps.slice(Math.max(start, 0), end).map(({ figures }) => figures.sharpness ?? NaN));

  const covers: [number, number][] = [];
  for (let k = 0; k + 1 < breaks.length; k++) {
    const [start, end] = [breaks[k], breaks[k + 1]];
    if (end - start < 2) continue;
    if (steps[end].from.time - steps[start].from.time > LONGEST_COVER_SECONDS) continue;
    const around = Math.min(sharpness(start - 2 * MEMORY, start), sharpness(end, end + 2 * MEMORY));
    if (!(handsOver[start] && handsOver[end]) && !(sharpness(start, end) < COVER_SHARPNESS * around)) continue;
    covers.push([start, end]);
    if (handsOver[end]) k++;
  }
  return covers;
}

/** Whether two things that keep their places swap roles at step `i`. */
function isHandover(steps: readonly Step[], ranks: readonly number[], i: number): boolean {
  const goesOn = (k: number): number => {
    if (k < 1 || k >= steps.length) return 0;
    const [was, is] = [mapLayers(steps[k - 1], ranks[k - 1], 0.5), mapLayers(steps[k], ranks[k], -0.5)];
    return was && is ? agreement(was, is) : 0;
  };
  return goesOn(i) < -CLEAR_AGREEMENT && Math.max(goesOn(i - 1), goesOn(i + 1)) > CLEAR_AGREEMENT;
}

/** For each cell, 1 if most of its tracks follow the layer of that rank and −1 if the other. Undefined for one layer. */
function mapLayers(step: Step, rank: number, along: number): Int16Array | undefined {
  if (step.layers.length < 2) return undefined;
  const map = new Int16Array(CELLS * CELLS);
  for (let track = 0; track < step.tracks.length / 4; track++) {
    map[cellOf(step.tracks, track, along)] += sideOf(step, rank, track);
  }
  return map.map(Math.sign);
}

function sumNear(maps: readonly (Int16Array | undefined)[], i: number): Int16Array {
  const sum = new Int16Array(CELLS * CELLS);
  for (const map of maps.slice(Math.max(0, i - MEMORY), i + MEMORY + 1)) {
    if (map) for (let cell = 0; cell < sum.length; cell++) sum[cell] += map[cell];
  }
  return sum;
}

/** From 1 for maps that tell the layers apart alike, to −1 for maps that swap them. */
function agreement(a: Int16Array, b: Int16Array): number {
  let [sum, total] = [0, 0];
  for (let cell = 0; cell < a.length; cell++) {
    sum += a[cell] * b[cell];
    total += Math.abs(a[cell] * b[cell]);
  }
  return total > 0 ? sum / total : 0;
}

/** 1 if a track follows the layer of that rank, −1 if it follows the other of two, and 0 if neither. */
function sideOf({ layers, tolerance }: Step, rank: number, track: number): number {
  const [own, other] = [layers[rank].squares[track], layers[1 - rank].squares[track]];
  if (own < tolerance ** 2) return other < own / 4 && own > tolerance ** 2 / 4 ? 0 : 1;
  return other < own / 4 ? -1 : 0;
}

/** The cell of a track's midpoint, or of its start (`along` −½) or end (½). */
function cellOf(tracks: Tracks, track: number, along: number): number {
  const at = 4 * track;
  const column = clamp(Math.floor(((tracks[at] + along * tracks[at + 2] + 1) * CELLS) / 2), 0, CELLS - 1);
  const row = clamp(Math.floor(((tracks[at + 1] + along * tracks[at + 3] + 1) * CELLS) / 2), 0, CELLS - 1);
  return row * CELLS + column;
}
