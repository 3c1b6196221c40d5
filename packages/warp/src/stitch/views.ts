import type { Layout, Placement, Rect, Size } from '@rollstitch/core';
import { contains } from '@rollstitch/core/internal';
import { wrapsRound } from './canvas.ts';
import { footprintOf } from './footprint.ts';
import { runsOf } from './preview.ts';
import { meets } from './tiles.ts';

/** A frame and the tiles of the canvas for which it is wanted. */
export interface View {
  readonly placement: Placement;
  readonly tiles: readonly Rect[];
}

/** A box of a small copy of the canvas, which may run round it, with 1 for each of its pixels that a frame shows. */
export interface Patch extends Rect {
  readonly shows: Uint8Array;
}

/** A frame is worth loading if this share of the tiles that it sees still want one. */
const LEAST_WANTED = 0.1;

/** Squares that cover a canvas, row after row. The last ones overhang it. */
export function tilesOf({ width, height }: Size, side: number): Rect[] {
  const [columns, rows] = [width, height].map((length) => Math.ceil(length / side));
  return Array.from({ length: columns * rows }, (_, i) => ({
    x: side * (i % columns),
    y: side * Math.floor(i / columns),
    width: side,
    height: side,
  }));
}

/** The tiles of which a frame sees some share. */
export function tilesSeen(
  placement: Placement,
  canvas: Layout,
  tiles: readonly Rect[],
): { tile: Rect; share: number }[] {
  const box = footprintOf(placement, canvas, wrapsRound(canvas));
  return tiles
    .filter((tile) => meets(box, tile, canvas.width))
    .map((tile) => ({ tile, share: shareSeen(placement, tile, canvas) }))
    .filter(({ share }) => share > 0);
}

/** The share of a tile that a frame sees, judged at the centres of its quarters within the canvas. */
function shareSeen({ frame, warp }: Placement, tile: Rect, canvas: Size): number {
  const [right, bottom] = [Math.min(tile.x + tile.width, canvas.width), Math.min(tile.y + tile.height, canvas.height)];
  const [across, down] = [(right - tile.x) / 4, (bottom - tile.y) / 4];
  let seen = 0;
  for (const y of [tile.y + down, bottom - down]) {
    for (const x of [tile.x + across, right - across]) seen += Number(contains(frame, warp.inverse({ x, y })));
  }
  return seen / 4;
}

/**
 * Few frames, in order, that give each tile `quota` views where the footage has them. They are spread evenly over
 * time, since a codec repeats its noise from one frame to the next, and a passer-by has hardly moved.
 */
export function chooseViews(
  candidates: readonly Placement[],
  canvas: Layout,
  tiles: readonly Rect[],
  quota: number,
): View[] {
  const counts = new Map(tiles.map((tile) => [tile, 0]));
  const views: View[] = [];
  for (const position of spreadOrder(candidates.length)) {
    const placement = candidates[position];
    const seen = tilesSeen(placement, canvas, tiles).map((view) => ({ ...view, count: counts.get(view.tile) ?? 0 }));
    const wanting = seen.filter(({ count }) => count < quota);
    if (wanting.length === 0 || wanting.length < LEAST_WANTED * seen.length) continue;
    for (const { tile, share, count } of wanting) counts.set(tile, count + share);
    views.push({ placement, tiles: wanting.map(({ tile }) => tile) });
  }
  return views.sort((a, b) => a.placement.frame.index - b.placement.frame.index);
}

/** Few patches that cover the gaps of a canvas, each with at least `leastGain` pixels: the greedy set cover. */
export function coverGaps<P extends Patch>(
  gaps: Uint8Array,
  width: number,
  patches: readonly P[],
  leastGain: number,
): P[] {
  const open = gaps.slice();
  const offers = patches.map((patch) => {
    const pixels: number[] = [];
    for (const { start, end, toCanvas } of runsOf(patch, width)) {
      for (let i = start; i < end; i++) if (patch.shows[i] && open[i + toCanvas]) pixels.push(i + toCanvas);
    }
    return { patch, pixels };
  });
  const chosen: P[] = [];
  for (;;) {
    const best = offers.sort((a, b) => b.pixels.length - a.pixels.length).shift();
    if (!best || best.pixels.length < Math.max(leastGain, 1)) return chosen;
    chosen.push(best.patch);
    for (const pixel of best.pixels) open[pixel] = 0;
    for (const offer of offers) offer.pixels = offer.pixels.filter((pixel) => open[pixel]);
  }
}

/** A layout's others, but for the frames that some placements have. */
export function othersBeside({ others = [] }: Layout, placements: readonly Placement[]): Placement[] {
  const taken = new Set(placements.map(({ frame }) => frame.index));
  return others.filter(({ frame }) => !taken.has(frame.index));
}

/** The numbers below `count` with their bits reversed (van der Corput), so that every start of the list is even. */
export function spreadOrder(count: number): number[] {
  let order = [0];
  while (order.length < count) order = [...order.map((i) => 2 * i), ...order.map((i) => 2 * i + 1)];
  return order.filter((i) => i < count);
}
