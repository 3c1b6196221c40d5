import { DOWN, GridCut, RIGHT } from './grid-cut.ts';
import { runsOf, wrapColumn, type Layer, type Preview } from './preview.ts';
import { seamCost } from './seam-costs.ts';

/** Who owns each pixel of the canvas so far, and at what cost. */
export interface Ownership {
  readonly owners: Int32Array;
  readonly costs: Float32Array;
}

/** Which pixels a layer may take in one move. */
export interface Move {
  /** Pixels are taken in square blocks whose side is 2 to this power. */
  readonly level: number;
  /** How many blocks far the layer may grow from what it owns. */
  readonly reach: number;
}

/** Capacities are whole numbers, so that the flow ends. This many make one unit of cost. */
const CAPACITY_SCALE = 16;

/**
 * Lets one layer take the pixels that lower the energy most: the expansion move of Boykov, Veksler and Zabih (2001).
 * Blocks are only a restriction of the move. The energy is always that of single pixels.
 */
export function expand(preview: Preview, taker: number, costs: Float32Array, state: Ownership, move: Move): void {
  const layer = preview.layers[taker];
  const { owners } = state;
  const columns = ((layer.width - 1) >> move.level) + 3;
  const rows = ((layer.height - 1) >> move.level) + 3;
  const open = openBlocks(preview, taker, owners, move, columns, rows);
  const cut = new GridCut(columns, rows);
  /** The graph's node for each pixel of the layer, or 0 for one that stays as it is. */
  const nodes = new Int32Array(costs.length);
  const runs = runsOf(layer, preview.width);
  for (const { start, end, toCanvas } of runs) {
    const y = Math.floor(start / layer.width);
    for (let i = start; i < end; i++) {
      const node = ((y >> move.level) + 1) * columns + ((i - y * layer.width) >> move.level) + 1;
      if (!open[node] || costs[i] === Infinity || owners[i + toCanvas] === taker) continue;
      nodes[i] = node;
      cut.bias[node] += Math.round(CAPACITY_SCALE * (costs[i] - state.costs[i + toCanvas]));
    }
  }
  addSeamCosts(cut, preview, taker, owners, nodes, RIGHT);
  addSeamCosts(cut, preview, taker, owners, nodes, DOWN);
  cut.solve();
  for (const { start, end, toCanvas } of runs) {
    for (let i = start; i < end; i++) {
      if (!cut.isWithSink(nodes[i])) continue;
      owners[i + toCanvas] = taker;
      state.costs[i + toCanvas] = costs[i];
    }
  }
}

/** 1 for each block within reach of a pixel that the layer owns. */
function openBlocks(
  preview: Preview,
  taker: number,
  owners: Int32Array,
  move: Move,
  columns: number,
  rows: number,
): Uint8Array {
  let open = new Uint8Array(columns * rows);
  if (move.reach === Infinity) return open.fill(1);
  const layer = preview.layers[taker];
  for (const { start, end, toCanvas } of runsOf(layer, preview.width)) {
    const y = Math.floor(start / layer.width);
    const first = ((y >> move.level) + 1) * columns + 1;
    for (let i = start; i < end; i++) {
      if (owners[i + toCanvas] === taker) open[first + ((i - y * layer.width) >> move.level)] = 1;
    }
  }
  for (const step of [1, columns]) {
    const grown = open.slice();
    for (let i = step; i < open.length - step; i++) {
      if (open[i] === 0 || open[i - step] + open[i + step] === 2) continue;
      for (let k = -move.reach; k <= move.reach; k++) grown[i + k * step] = 1;
    }
    open = grown;
  }
  return open;
}

/** Enters every pair of neighbouring pixels in one direction of which at least one may be taken. */
function addSeamCosts(
  cut: GridCut,
  preview: Preview,
  taker: number,
  owners: Int32Array,
  nodes: Int32Array,
  direction: number,
): void {
  const layer = preview.layers[taker];
  const [dx, dy] = direction === RIGHT ? [1, 0] : [0, 1];
  for (let row = -dy; row < layer.height; row++) {
    for (let column = -dx; column < layer.width; column++) {
      const here = nodeAt(layer, nodes, column, row);
      const there = nodeAt(layer, nodes, column + dx, row + dy);
      if (here === 0 && there === 0) continue;
      const x = canvasColumn(preview, layer.x + column);
      const nextX = canvasColumn(preview, layer.x + column + dx);
      const y = layer.y + row;
      if (x < 0 || nextX < 0 || y < 0 || y + dy === preview.height) continue;
      const a = owners[y * preview.width + x];
      const b = owners[(y + dy) * preview.width + nextX];
      if (a < 0 || b < 0 || (a === b && here === there)) continue;

      const kept = stepCost(preview, a, b, x, y, nextX, y + dy);
      if (here === there) {
        cut.bias[here] -= kept;
        continue;
      }
      const hereTaken = stepCost(preview, taker, b, x, y, nextX, y + dy);
      const thereTaken = a === b ? hereTaken : stepCost(preview, a, taker, x, y, nextX, y + dy);
      if (there === 0) cut.bias[here] += hereTaken - kept;
      else if (here === 0) cut.bias[there] += thereTaken - kept;
      else {
        // The saving of an old seam is split between both pixels so that no capacity is negative.
        const savedThere = Math.max(0, kept - thereTaken);
        const savedHere = kept - savedThere;
        cut.bias[here] -= savedHere;
        cut.bias[there] -= savedThere;
        cut.capacity[4 * here + direction] += thereTaken - savedHere;
        cut.capacity[4 * there + (direction ^ 1)] += Math.max(0, hereTaken - savedThere);
      }
    }
  }
}

function stepCost(preview: Preview, a: number, b: number, x: number, y: number, nextX: number, nextY: number): number {
  return CAPACITY_SCALE * (seamCost(preview, a, b, x, y) + seamCost(preview, a, b, nextX, nextY));
}

function nodeAt({ width, height }: Layer, nodes: Int32Array, column: number, row: number): number {
  return column < 0 || row < 0 || column >= width || row >= height ? 0 : nodes[row * width + column];
}

/** −1 off the canvas. */
function canvasColumn({ width, wraps }: Preview, x: number): number {
  if (x >= 0 && x < width) return x;
  return wraps ? wrapColumn(x, width) : -1;
}
