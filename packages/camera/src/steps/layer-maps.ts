import { clamp } from '@rollstitch/core';
import type { Step } from './step.ts';
import type { Tracks } from './tracks.ts';

/** For each cell of a grid over the picture: positive where tracks follow one layer, and negative where the other. */
export type LayerMap = Int16Array;

/** Cells along the longer side. Finer ones hold too few tracks, and lose a thing that moves. */
const CELLS = 16;

/** The map of 1 for a step's layer of that rank and −1 for its other. Undefined if it has only one. */
export function mapLayers(step: Step, rank: number, along = 0): LayerMap | undefined {
  if (step.layers.length < 2) return undefined;
  const map = new Int16Array(CELLS * CELLS);
  for (let track = 0; track < step.tracks.length / 4; track++) {
    map[cellOf(step.tracks, track, along)] += sideOf(step, rank, track);
  }
  return map.map(Math.sign);
}

/** The sum of maps. */
export function sumMaps(maps: readonly (LayerMap | undefined)[]): LayerMap {
  const sum = new Int16Array(CELLS * CELLS);
  for (const map of maps) if (map) for (let cell = 0; cell < sum.length; cell++) sum[cell] += map[cell];
  return sum;
}

/** From 1 for maps that tell the layers apart alike, to −1 for maps that swap them. */
export function agreement(a: LayerMap | undefined, b: LayerMap | undefined): number {
  let [sum, total] = [0, 0];
  for (let cell = 0; a && b && cell < a.length; cell++) {
    sum += a[cell] * b[cell];
    total += Math.abs(a[cell] * b[cell]);
  }
  return total > 0 ? sum / total : 0;
}

/** 1 if a track follows the layer of that rank, −1 if it is much nearer to the other of two, and otherwise 0. */
export function sideOf({ layers, tolerance }: Step, rank: number, track: number): number {
  const own = layers[rank].squares[track];
  if (own < tolerance ** 2) return 1;
  return layers[1 - rank].squares[track] < own / 4 ? -1 : 0;
}

/** The cell of a track's midpoint, or of its start (`along` −½) or end (½). */
export function cellOf(tracks: Tracks, track: number, along = 0): number {
  const at = 4 * track;
  const column = clamp(Math.floor(((tracks[at] + along * tracks[at + 2] + 1) * CELLS) / 2), 0, CELLS - 1);
  const row = clamp(Math.floor(((tracks[at + 1] + along * tracks[at + 3] + 1) * CELLS) / 2), 0, CELLS - 1);
  return row * CELLS + column;
}
