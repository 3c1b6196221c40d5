import { median, type FrameMap, type Layout, type Placement, type Rect } from '@rollstitch/core';
import { shareSeen, spreadOrder, type View } from '../views.ts';
import { BLOCK_COUNT, type Comparison } from './compare.ts';

/** One keyframe in so many is compared with the panorama, in at most so many tiles. */
const [KEYFRAMES_PER_PROBE, PROBE_TILES] = [4, 18];
/** Neighbouring blocks are pooled, so only some need be read. */
const BLOCK_STEP = 5;
/** Only the flattest blocks are asked. On texture, misalignment passes for noise. */
const FLAT_SHARE = 0.1;
/** In levels²: a block that differs by less is clipped, or is the same frame again. */
const LEAST_DIFFERENCE = 0.05;

/**
 * The deviation of one frame's noise, in levels, with what the codec added. It is measured between the panorama and
 * frames that see the same but were not drawn there: keyframes if they overlap, since they are decoded already.
 */
export async function measureNoise(
  layout: Layout,
  frameMap: FrameMap,
  tiles: readonly Rect[],
  compare: (view: View, visit: (comparison: Comparison) => void) => Promise<void>,
): Promise<number> {
  const { placements, others = [] } = layout;
  const viewOf = (placement: Placement): View => ({
    placement,
    tiles: tiles.filter(
      (tile) => !owns(placement, tile, layout, frameMap) && shareSeen(placement, tile, layout) >= 0.5,
    ),
  });
  const probes: View[] = [];
  const inTurn = spreadOrder(placements.length).map((i) => placements[(i + 1) % placements.length]);
  for (const placement of inTurn) {
    const view = probes.length < placements.length / KEYFRAMES_PER_PROBE ? viewOf(placement) : undefined;
    if (view && view.tiles.length > 0) probes.push(view);
  }
  if (probes.length === 0) probes.push(viewOf(others[others.length >> 1]));

  const blocks: { difference: number; gradient: number }[] = [];
  for (const probe of probes.sort((a, b) => a.placement.frame.index - b.placement.frame.index)) {
    const neighbouring = probe.tiles.toSorted((a, b) => a.x - b.x).slice(0, PROBE_TILES);
    await compare({ ...probe, tiles: neighbouring }, ({ kernel, pooled }) => {
      const statistics = kernel.floats(pooled, 4 * BLOCK_COUNT);
      for (let i = 0; i < statistics.length; i += 4 * BLOCK_STEP) {
        const [difference, gradient] = [statistics[i], statistics[i + 1]];
        if (difference > LEAST_DIFFERENCE && difference < 255 ** 2) blocks.push({ difference, gradient });
      }
    });
  }
  const flat = blocks.sort((a, b) => a.gradient - b.gradient).slice(0, Math.ceil(FLAT_SHARE * blocks.length));
  return flat.length > 0 ? Math.sqrt(median(flat.map(({ difference }) => difference)) / 2) : 0;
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
