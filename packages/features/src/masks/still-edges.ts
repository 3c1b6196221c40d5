import type { GreyPicture, Size } from '@rollstitch/core';
import { withKernel } from '../kernel.ts';
import { takeConnected } from './regions.ts';

/** A pixel that kept its value, beside a strong edge that stayed where it was. */
export interface StillEdge {
  readonly index: number;
  /** What takes `index` across the edge. */
  readonly across: number;
}

/** The still edges in one cell of a grid. It has them both ways, so no motion of the scenery could have left them. */
export type StillCell = readonly StillEdge[];

/** How many pictures an edge must stay through. More would miss short subtitles, and fewer let chance through. */
export const SAMPLE_COUNT = 4;
/** In grey levels: how far compression moves a pixel of lettering. */
export const TOLERANCE = 14;
/** In grey levels: the least step from lettering to what is behind it. Lower finds fainter logos, and real things. */
export const CONTRAST = 64;

export const CELL_PX = 8;
/** The still edges that a cell needs each way, the cells that a graphic needs, and the most cells between two. */
const [FEWEST_EDGES, FEWEST_CELLS, LONGEST_GAP] = [4, 4, 3];
/** The bits of `markStillEdges` for an edge to the left and to the right, and above. */
const [LEFT, RIGHT, UP] = [1, 2, 4];

/** The picture is judged to move in this many tiles each way, at every so many pixels. */
const [TILES, STRIDE_PX] = [6, 3];
/** In grey levels over two pixels: an edge of the scenery. Noise must not reach it. */
const SCENERY_CONTRAST = 24;
/** A tile with fewer edges than this says nothing, and one that keeps more than this share of them is at rest. */
const [FEWEST_TILE_EDGES, RESTING_SHARE] = [12, 0.6];
/** So many tiles must move for each at rest. A bonnet passes; a tripod's view of a crowd or a waterfall should not. */
const MOVING_PER_RESTING = 3;

/** The strong edges that stay put through pictures of one size, in groups that lie together: a word, a line, a logo. */
export function findStillEdges(samples: readonly GreyPicture[]): StillCell[][] {
  const [{ width, height }] = samples;
  const pixels = width * height;
  return withKernel((kernel) => {
    const [pictures, range, marks] = [samples.length, 1, 1].map((count) => kernel.allocate(count * pixels));
    samples.forEach(({ data }, k) => kernel.bytes(pictures + k * pixels, pixels).set(data));
    kernel.bytes(marks, pixels).fill(0);
    const count = kernel.call.markStillEdges(
      pictures,
      samples.length,
      width,
      height,
      TOLERANCE,
      CONTRAST,
      range,
      marks,
    );
    return count < FEWEST_EDGES * FEWEST_CELLS ? [] : groupCells(kernel.bytes(marks, pixels), { width, height });
  });
}

function groupCells(marks: Uint8Array, { width, height }: Size): StillCell[][] {
  const grid = { width: Math.ceil(width / CELL_PX), height: Math.ceil(height / CELL_PX) };
  const cells = new Map<number, { edges: StillEdge[]; sideways: number; upright: number }>();
  for (const index of findMarked(marks)) {
    const sides = marks[index];
    const x = index % width;
    if (x < 2 || x >= width - 2) continue;
    const at = Math.floor(index / width / CELL_PX) * grid.width + Math.floor(x / CELL_PX);
    const cell = cells.get(at) ?? { edges: [], sideways: 0, upright: 0 };
    cells.set(at, cell);
    cell.edges.push({ index, across: sides & LEFT ? -2 : sides & RIGHT ? 2 : sides & UP ? -2 * width : 2 * width });
    if (sides & (LEFT | RIGHT)) cell.sideways++;
    if (sides >= UP) cell.upright++;
  }
  const members = new Uint8Array(grid.width * grid.height);
  for (const [at, { sideways, upright }] of cells) members[at] = Number(Math.min(sideways, upright) >= FEWEST_EDGES);
  return [...cells.keys()]
    .map((start) => takeConnected(members, grid, [start], LONGEST_GAP + 1))
    .filter((group) => group.length >= FEWEST_CELLS)
    .map((group) => group.map((at) => cells.get(at)?.edges ?? []));
}

/** Whether the scenery has moved from the first picture to the last nearly everywhere, as it does when the camera moves. */
export function hasMoved(samples: readonly GreyPicture[]): boolean {
  const [{ width, height, data: first }, { data: last }] = [samples[0], samples[samples.length - 1]];
  const [edges, kept] = countEdges(first, last, width, height);
  let [moving, resting] = [0, 0];
  for (let tile = 0; tile < TILES * TILES; tile++) {
    const ways = [2 * tile, 2 * tile + 1].filter((tally) => edges[tally] >= FEWEST_TILE_EDGES);
    if (ways.some((tally) => kept[tally] <= RESTING_SHARE * edges[tally])) moving++;
    else if (ways.length === 2) resting++;
  }
  return moving >= Math.max(TILES, MOVING_PER_RESTING * resting - TILES);
}

/** For each tile and each way: its edges in the first picture, and those of them that the last still has. */
function countEdges(first: Uint8Array, last: Uint8Array, width: number, height: number): Int32Array[] {
  const counts = [new Int32Array(2 * TILES * TILES), new Int32Array(2 * TILES * TILES)];
  const [edges, kept] = counts;
  for (let way = 0, step = 1; way < 2; way++, step = width) {
    for (let y = 1; y < height - 1; y += STRIDE_PX) {
      const row = TILES * Math.floor((y * TILES) / height);
      for (let x = 1, i = y * width + 1; x < width - 1; x += STRIDE_PX, i += STRIDE_PX) {
        const before = first[i + step] - first[i - step];
        if (Math.abs(before) < SCENERY_CONTRAST) continue;
        const tally = 2 * (row + (((x * TILES) / width) | 0)) + way;
        edges[tally]++;
        if (2 * (last[i + step] - last[i - step]) * before > before * before) kept[tally]++;
      }
    }
  }
  return counts;
}

/** The positions of the few bytes that are not zero. They start on a word, and are passed over a word at a time. */
function findMarked(marks: Uint8Array): number[] {
  const words = new Int32Array(marks.buffer, marks.byteOffset, Math.ceil(marks.length / 4));
  const found: number[] = [];
  for (let word = 0; word < words.length; word++) {
    if (words[word] === 0) continue;
    for (let i = 4 * word; i < 4 * word + 4; i++) if (marks[i] > 0) found.push(i);
  }
  return found;
}
