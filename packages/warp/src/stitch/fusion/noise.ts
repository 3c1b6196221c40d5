import { median, type FrameMap, type Layout, type Placement, type Rect } from '@rollstitch/core';
import { spreadOrder, tilesSeen, type View } from '../views.ts';
import { BLOCK_COUNT, type Comparison } from './compare.ts';

/** Compares a frame with the panorama in some tiles. */
export type Compare = (view: View, visit: (comparison: Comparison) => void) => Promise<void>;

/** In levels: less noise than this does not show, and is not worth decoding the clip again. */
const VISIBLE_NOISE = 2.5;
/** One keyframe in so many is compared with the panorama, in at most so many tiles. */
const [KEYFRAMES_PER_PROBE, PROBE_TILES] = [4, 18];
/** Frames so far apart have noise of their own in spite of the codec, and still little parallax. */
const NEIGHBOUR_FRAMES = 5;
/** Neighbouring blocks are pooled, so only some need be read. */
const BLOCK_STEP = 5;
/** Only the flattest blocks are asked. On texture, misalignment passes for noise. */
const FLAT_SHARE = 0.1;
/** In levels²: a block that differs by less is clipped, or is the same frame again. */
const LEAST_DIFFERENCE = 0.05;

/**
 * The deviation of one frame's noise in levels, with what the codec added, or undefined if it is too little to show.
 * Keyframes are asked first, where they overlap, since they are decoded already. But they lie far apart, and what
 * they differ by may be parallax, so frames near them have the last word.
 */
export async function measureNoise(
  layout: Layout,
  frameMap: FrameMap,
  tiles: readonly Rect[],
  compare: Compare,
): Promise<number | undefined> {
  const { placements, others = [] } = layout;
  const viewOf = (placement: Placement, accepts: (tile: Rect) => boolean): View => ({
    placement,
    tiles: tilesSeen(placement, layout, tiles)
      .filter(({ tile, share }) => share >= 0.5 && accepts(tile))
      .map(({ tile }) => tile),
  });
  // The first and the last keyframe overlap least.
  const inTurn = spreadOrder(placements.length).map((i) => placements[(i + 1) % placements.length]);
  const count = Math.ceil(placements.length / KEYFRAMES_PER_PROBE);
  const overlaps = inTurn.map((key) => viewOf(key, (tile) => !owns(key, tile, layout, frameMap)));
  const far = await noiseOf(overlaps.filter((view) => view.tiles.length > 0).slice(0, count), compare);
  if (far !== undefined && far < VISIBLE_NOISE) return undefined;

  const neighbours = inTurn.slice(0, count).map((key) => {
    const missOf = ({ frame }: Placement): number =>
      Math.abs(Math.abs(frame.index - key.frame.index) - NEIGHBOUR_FRAMES);
    const neighbour = others.reduce((best, other) => (missOf(other) < missOf(best) ? other : best));
    return viewOf(neighbour, (tile) => owns(key, tile, layout, frameMap));
  });
  const near = (await noiseOf(neighbours, compare)) ?? 0;
  return near < VISIBLE_NOISE ? undefined : near;
}

/** The noise between the panorama and some frames, if they overlap. */
async function noiseOf(views: readonly View[], compare: Compare): Promise<number | undefined> {
  const blocks: { difference: number; gradient: number }[] = [];
  for (const { placement, tiles } of views.toSorted((a, b) => a.placement.frame.index - b.placement.frame.index)) {
    const together = tiles.toSorted((a, b) => a.x - b.x).slice(0, PROBE_TILES);
    await compare({ placement, tiles: together }, ({ kernel, pooled }) => {
      const statistics = kernel.floats(pooled, 4 * BLOCK_COUNT);
      for (let i = 0; i < statistics.length; i += 4 * BLOCK_STEP) {
        const [difference, gradient] = [statistics[i], statistics[i + 1]];
        if (difference > LEAST_DIFFERENCE && difference < 255 ** 2) blocks.push({ difference, gradient });
      }
    });
  }
  const flat = blocks.sort((a, b) => a.gradient - b.gradient).slice(0, Math.ceil(FLAT_SHARE * blocks.length));
  return flat.length > 0 ? Math.sqrt(median(flat.map(({ difference }) => difference)) / 2) : undefined;
}

/** Whether a frame shows anywhere in a tile. */
function owns({ frame }: Placement, tile: Rect, canvas: Layout, { width, height, indices }: FrameMap): boolean {
  const [scaleX, scaleY] = [width / canvas.width, height / canvas.height];
  const [left, right] = [Math.floor(scaleX * tile.x), Math.min(Math.ceil(scaleX * (tile.x + tile.width)), width)];
  for (let y = Math.floor(scaleY * tile.y); y < Math.min(scaleY * (tile.y + tile.height), height); y++) {
    if (indices.subarray(y * width + left, y * width + right).includes(frame.index)) return true;
  }
  return false;
}
