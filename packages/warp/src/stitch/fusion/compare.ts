import { createGrid, resizeWarp, sampleGrid } from '@rollstitch/core';
import type { Picture, PointMap, Rect, RgbaPicture } from '@rollstitch/core';
import { withKernel, type WarpKernel } from '../../kernel.ts';
import { sampleWarp, type Mesh } from '../../mesh.ts';
import { allocatePlanes, byteLengthOf, measureDepth, putMesh, resample, type Plane } from '../../planes.ts';
import { putRgba, warpFrom } from '../source.ts';
import type { View } from '../views.ts';
import { CELL_PX, register, type Registration } from '../register.ts';

/** How a frame differs from the panorama in one tile: addresses of what `assembly/fusion.ts` describes. */
export interface Comparison {
  readonly kernel: WarpKernel;
  readonly tile: Rect;
  readonly differences: number;
  readonly statistics: number;
  /** The statistics over 3 × 3 blocks. */
  readonly pooled: number;
}

/** The side of a tile. Those at the canvas's edge overhang it. */
export const TILE_PX = 128;
/** The blocks along a tile's side. */
export const TILE_BLOCKS = TILE_PX / 4;
/** The blocks of a tile. */
export const BLOCK_COUNT = TILE_BLOCKS ** 2;

/** Frames are registered at half size, where they have less noise and a quarter of the pixels. */
const HALF = resizeWarp(1 / 2);
const TILE_CELLS = TILE_PX / (2 * CELL_PX);
/** A cell round the tiles, so that theirs all have neighbours. */
const MARGIN_PX = 2 * CELL_PX;
const MESH_SPACING_PX = 16;

/** Registers a placed frame's picture to the panorama, and compares the two in some tiles. */
export function compareTiles(
  panorama: RgbaPicture,
  { placement, tiles }: View,
  picture: Picture,
  visit: (comparison: Comparison) => void,
): void {
  withKernel((kernel) => {
    const plane = putRgba(kernel, picture);
    const small = halve(kernel, plane);
    for (const group of splitAtGaps(tiles)) {
      const box = boxRound(group);
      const placed = sampleWarp(warpFrom(picture, placement), box, picture);
      const registration = kernel.scoped(() => {
        const ours = halve(kernel, { ...plane, ...box, address: putWindow(kernel, panorama, box) });
        const mesh = meshOver({ ...ours, x: 0, y: 0 }, (point) =>
          HALF.forward(sampleGrid(placed, HALF.inverse(point))),
        );
        const theirs = { ...ours, address: drawClipped(kernel, small, mesh) };
        return register(copyOut(kernel, ours), copyOut(kernel, theirs));
      });
      const toSource: PointMap = (point) => sampleGrid(placed, HALF.inverse(registration.toFrame(HALF.forward(point))));
      for (const tile of group) {
        const inBox = { ...tile, x: tile.x - box.x, y: tile.y - box.y };
        kernel.scoped(() => {
          const donor = drawClipped(kernel, plane, meshOver(inBox, toSource));
          visit({ kernel, tile, ...compare(kernel, putWindow(kernel, panorama, tile), donor, registration, inBox) });
        });
      }
    }
  });
}

/** The address of a copy of a picture's window, which is clear beyond the picture. */
export function putWindow(kernel: WarpKernel, { width, height, data }: RgbaPicture, window: Rect): number {
  const address = kernel.allocate(4 * window.width * window.height);
  const copy = kernel.bytes(address, 4 * window.width * window.height).fill(0);
  const [left, right] = [Math.max(window.x, 0), Math.min(window.x + window.width, width)];
  for (let y = Math.max(window.y, 0); y < Math.min(window.y + window.height, height); y++) {
    copy.set(
      data.subarray(4 * (y * width + left), 4 * (y * width + right)),
      4 * ((y - window.y) * window.width + left - window.x),
    );
  }
  return address;
}

function compare(
  kernel: WarpKernel,
  reference: number,
  donor: number,
  { gains, width }: Registration,
  { x, y }: Rect,
): Omit<Comparison, 'kernel' | 'tile'> {
  const firstCell = ((y - MARGIN_PX) * width + x - MARGIN_PX) / (2 * CELL_PX);
  const field = kernel.put(gains.subarray(4 * firstCell, 4 * (firstCell + (TILE_CELLS + 2) * width)));
  const differences = kernel.allocate(8 * TILE_PX ** 2);
  const [statistics, pooled] = [kernel.allocate(16 * BLOCK_COUNT), kernel.allocate(16 * BLOCK_COUNT)];
  kernel.call.compareBlocks(
    reference,
    donor,
    TILE_BLOCKS,
    field,
    width,
    TILE_BLOCKS / TILE_CELLS,
    differences,
    statistics,
  );
  kernel.call.poolBlocks(statistics, TILE_BLOCKS, pooled);
  return { differences, statistics, pooled };
}

function halve(kernel: WarpKernel, { address, width, height }: Plane): Plane {
  const [half] = allocatePlanes(kernel, { format: 'rgba' }, { width: width >> 1, height: height >> 1 });
  kernel.call.halveRgba(address, 4 * width, half.width, half.height, half.address);
  return half;
}

function copyOut(kernel: WarpKernel, plane: Plane): RgbaPicture {
  return {
    format: 'rgba',
    width: plane.width,
    height: plane.height,
    data: kernel.take(plane.address, byteLengthOf(plane)),
  };
}

/** The address of a plane drawn through a mesh, and clear beyond its edge. */
function drawClipped(kernel: WarpKernel, source: Plane, mesh: Mesh): number {
  const count = mesh.region.width * mesh.region.height;
  const [loaded, pixels] = [putMesh(kernel, mesh), kernel.allocate(4 * count)];
  resample(kernel, source, loaded, pixels);
  kernel.scoped(() => kernel.call.blankUncovered(measureDepth(kernel, source, loaded), count, 4, 8, 0, pixels));
  return pixels;
}

function meshOver(region: Rect, toSource: PointMap): Mesh {
  const extent = { width: region.width + 1, height: region.height + 1 };
  return {
    ...createGrid(extent, MESH_SPACING_PX, ({ x, y }) => toSource({ x: region.x + x, y: region.y + y })),
    region,
  };
}

/** Tiles in groups that no empty column divides, as a full circle's edge does. */
function splitAtGaps(tiles: readonly Rect[]): Rect[][] {
  const groups: Rect[][] = [];
  let right = -Infinity;
  for (const tile of tiles.toSorted((a, b) => a.x - b.x)) {
    if (tile.x > right) groups.push([]);
    groups[groups.length - 1].push(tile);
    right = tile.x + tile.width;
  }
  return groups;
}

function boxRound(tiles: readonly Rect[]): Rect {
  const [xs, ys] = [tiles.map(({ x }) => x), tiles.map(({ y }) => y)];
  const [x, y] = [Math.min(...xs) - MARGIN_PX, Math.min(...ys) - MARGIN_PX];
  const reach = TILE_PX + MARGIN_PX;
  return { x, y, width: Math.max(...xs) + reach - x, height: Math.max(...ys) + reach - y };
}
