import { clamp, toRgba } from '@rollstitch/core';
import type { FrameMap, Layout, Placement, Rect, Reporting, RgbaPicture } from '@rollstitch/core';
import { withKernel } from '../../kernel.ts';
import type { Sources } from '../source.ts';
import { chooseViews, tilesOf } from '../views.ts';
import { BLOCK_COUNT, compareTiles, putWindow, TILE_BLOCKS, TILE_PX, type Comparison } from './compare.ts';
import { measureNoise, type Compare } from './noise.ts';

/** In levels: the noise that is aimed at. Halving it takes four times as many frames. */
const AIMED_NOISE = 1;
/** More frames than this for one pixel add little, since their noise is not independent. */
const MOST_DONORS = 16;
/** Donors lie this close to a drawn frame: light and viewpoint change, and a long clip need not be decoded whole. */
const NEAR_SECONDS = 3;
/** In px²: a block may differ by as much as a shift of this square would make, since codecs err most on texture. */
const TEXTURE_TOLERANCE = 0.02;
/** A block counts in full up to the first multiple of the difference that is expected, and not at all from the second. */
const AGREEMENT = [2, 4] as const;
/** The same for the share of the panorama's squared gradient that a blurred block lacks. */
const SHARPNESS = [0.1, 0.3] as const;
/** A single block is noisier than nine, so its own difference counts by this share. It catches what is small. */
const OWN_SHARE = 0.4;

/** The sums of differences and then of weights that a tile has gathered. */
const SUMS_BYTES = 8 * TILE_PX ** 2;
const TILE_BYTES = SUMS_BYTES + 4 * BLOCK_COUNT;

/**
 * Takes the noise out of a drawn panorama, in place, by averaging it with the layout's other frames wherever they agree
 * with it, after Hasinoff et al. (2016), "Burst photography for high dynamic range and low-light imaging". Returns the
 * frames that it used. Besides the picture it holds only the tiles that wait for another frame.
 */
export async function fuse(
  picture: RgbaPicture,
  layout: Layout,
  frameMap: FrameMap,
  sources: Sources,
  onProgress: Reporting['onProgress'],
): Promise<Placement[]> {
  const candidates = (layout.others ?? []).filter(({ frame }) =>
    layout.placements.some((drawn) => Math.abs(drawn.frame.time - frame.time) <= NEAR_SECONDS),
  );
  if (candidates.length === 0) return [];
  const compare: Compare = async (view, visit) => {
    const source = await sources.take(view.placement);
    compareTiles(picture, view, source.format === 'rgba16' ? toRgba(source) : source, visit);
  };
  const tiles = tilesOf(layout, TILE_PX);
  const noise = await measureNoise(layout, frameMap, tiles, compare);
  if (noise === undefined) return [];

  const quota = Math.min(Math.round((noise / AIMED_NOISE) ** 2) - 1, MOST_DONORS);
  const donors = chooseViews(candidates, layout, tiles, quota);
  const lastDonors = new Map(donors.flatMap((donor) => donor.tiles.map((tile) => [tile, donor])));
  const waiting = new Map<Rect, Uint8Array>();
  const spare: Uint8Array[] = [];
  for (const [done, donor] of donors.entries()) {
    await compare(donor, (comparison) => {
      const { kernel, tile, differences } = comparison;
      const gathered = waiting.get(tile) ?? spare.pop()?.fill(0) ?? new Uint8Array(TILE_BYTES);
      const sums = kernel.put(gathered);
      kernel.call.addBlocks(differences, kernel.put(weigh(comparison, noise)), BLOCK_COUNT, sums, sums + SUMS_BYTES);
      if (lastDonors.get(tile) === donor) {
        finish(picture, tile, sums);
        waiting.delete(tile);
        spare.push(gathered);
      } else {
        gathered.set(kernel.bytes(sums, TILE_BYTES));
        waiting.set(tile, gathered);
      }
    });
    onProgress?.({ step: 'fusing', done: done + 1, total: donors.length });
  }
  return donors.map(({ placement }) => placement);
}

/** The weight of each block of a donor: 1 where it differs by noise alone, and 0 where it is off or blurred. */
function weigh({ kernel, statistics, pooled }: Comparison, noise: number): Float32Array {
  const [own, near] = [kernel.floats(statistics, 4 * BLOCK_COUNT), kernel.floats(pooled, 4 * BLOCK_COUNT)];
  const variance = 2 * noise * noise;
  const weights = new Float32Array(BLOCK_COUNT);
  for (let block = 0, i = 0; block < BLOCK_COUNT; block++, i += 4) {
    const difference = Math.max(near[i], OWN_SHARE * own[i]) / (variance + TEXTURE_TOLERANCE * near[i + 1]);
    const blur = (near[i + 1] - near[i + 2]) / (near[i + 1] + 3 * variance);
    weights[block] = fade(difference, AGREEMENT) * fade(blur, SHARPNESS);
  }
  return weights;
}

function fade(value: number, limits: readonly [full: number, none: number]): number {
  return clamp((limits[1] - value) / (limits[1] - limits[0]), 0, 1);
}

function finish(picture: RgbaPicture, tile: Rect, sums: number): void {
  withKernel((kernel) => {
    const pixels = putWindow(kernel, picture, tile);
    kernel.call.applyBlocks(pixels, TILE_BLOCKS, sums, sums + SUMS_BYTES);
    const rowBytes = 4 * Math.min(TILE_PX, picture.width - tile.x);
    for (let row = 0; row < Math.min(TILE_PX, picture.height - tile.y); row++) {
      picture.data.set(
        kernel.bytes(pixels + 4 * TILE_PX * row, rowBytes),
        4 * ((tile.y + row) * picture.width + tile.x),
      );
    }
  });
}
