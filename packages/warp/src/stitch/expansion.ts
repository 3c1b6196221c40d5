import type { Size } from '@rollstitch/core';
import { GridCut } from '@rollstitch/math';
import { runsOf, wrapColumn, type Preview } from './preview.ts';
import { colourCost, seamCost } from './seam-costs.ts';

/** Who owns each pixel of the canvas so far, and at what cost. */
export interface Ownership {
  readonly owners: Int32Array;
  readonly costs: Float32Array;
  /** The owners' RGBA. */
  readonly pixels: Uint8Array;
}

/** Gives the pixel `at` of the canvas to a layer, among whose `pixels` it is at `i`. */
export function take(state: Ownership, at: number, layer: number, cost: number, pixels: Uint8Array, i: number): void {
  state.owners[at] = layer;
  state.costs[at] = cost;
  for (let channel = 0; channel < 3; channel++) state.pixels[4 * at + channel] = pixels[4 * i + channel];
}

/** Which pixels a layer may take in one move. */
export interface Move {
  /** Pixels are taken in square blocks whose side is 2 to this power. */
  readonly level: number;
  /** How many blocks far the layer may grow from what it owns. */
  readonly reach: number;
}

/** The graph of one move. Its arrays cover the taker's box and a rim of one pixel. */
interface Graph {
  readonly preview: Preview;
  readonly taker: number;
  readonly cut: GridCut;
  readonly stride: number;
  /** −1 off the canvas too. */
  readonly owners: Int32Array;
  /** The node of each pixel's block, or 0 for a pixel that stays as it is. */
  readonly nodes: Int32Array;
  /** For each pixel with a node, its `seamCost` between the taker and its owner. */
  readonly mismatches: Int32Array;
}

/** Capacities are whole numbers, so that the flow ends. This many make one unit of cost. */
const CAPACITY_SCALE = 64;
const { DOWN, RIGHT } = GridCut;

/**
 * Lets one layer take the pixels that lower the energy most: the expansion move of Boykov, Veksler and Zabih (2001).
 * Blocks only restrict the move. The energy is always that of single pixels.
 */
export function expand(preview: Preview, taker: number, costs: Float32Array, state: Ownership, move: Move): void {
  const graph = createGraph(preview, taker, costs, state, move);
  addSeamCosts(graph);
  const { cut, nodes, stride } = graph;
  cut.solve();
  const layer = preview.layers[taker];
  const { pixels } = layer;
  for (const { start, end, toCanvas, row } of runsOf(layer, preview.width)) {
    const toGraph = stride + 2 * row + 1;
    for (let i = start; i < end; i++) {
      if (cut.isWithSink(nodes[i + toGraph])) take(state, i + toCanvas, taker, costs[i], pixels, i);
    }
  }
}

/** The graph with what each block's own pixels gain or lose by being taken. */
function createGraph(preview: Preview, taker: number, costs: Float32Array, state: Ownership, move: Move): Graph {
  const layer = preview.layers[taker];
  const { level, reach } = move;
  const blocks = { width: ((layer.width - 1) >> level) + 3, height: ((layer.height - 1) >> level) + 3 };
  const stride = layer.width + 2;
  const owners = ownersRound(preview, taker, state.owners);
  const open = new Uint8Array(blocks.width * blocks.height);
  if (reach === Infinity) open.fill(1);
  else markWithinReach(open, blocks, owners, stride, taker, move);

  const cut = new GridCut(blocks.width, blocks.height);
  const [nodes, mismatches] = [new Int32Array(owners.length), new Int32Array(owners.length)];
  const { pixels } = layer;
  for (const { start, end, toCanvas, row } of runsOf(layer, preview.width)) {
    const toGraph = stride + 2 * row + 1;
    const firstNode = ((row >> level) + 1) * blocks.width + 1;
    for (let i = start, column = start - row * layer.width; i < end; i++, column++) {
      const node = firstNode + (column >> level);
      if (open[node] === 0 || costs[i] === Infinity || owners[i + toGraph] === taker) continue;
      nodes[i + toGraph] = node;
      mismatches[i + toGraph] = colourCost(pixels, i, state.pixels, i + toCanvas);
      cut.bias[node] += (CAPACITY_SCALE * (costs[i] - state.costs[i + toCanvas])) | 0;
    }
  }
  return { preview, taker, cut, stride, owners, nodes, mismatches };
}

function ownersRound({ width, height, wraps, layers }: Preview, taker: number, canvas: Int32Array): Int32Array {
  const layer = layers[taker];
  const stride = layer.width + 2;
  const owners = new Int32Array(stride * (layer.height + 2)).fill(-1);
  for (let y = Math.max(layer.y - 1, 0); y < Math.min(layer.y + layer.height + 1, height); y++) {
    for (let x = layer.x - 1, i = (y - layer.y + 1) * stride; x <= layer.x + layer.width; x++, i++) {
      if (x >= 0 && x < width) owners[i] = canvas[y * width + x];
      else if (wraps) owners[i] = canvas[y * width + wrapColumn(x, width)];
    }
  }
  return owners;
}

/** Opens the blocks round the taker's seams. */
function markWithinReach(
  open: Uint8Array,
  blocks: Size,
  owners: Int32Array,
  stride: number,
  taker: number,
  move: Move,
): void {
  const { level, reach } = move;
  for (let i = stride; i < owners.length - stride; i++) {
    if (owners[i] !== taker) continue;
    if (
      owners[i - 1] === taker &&
      owners[i + 1] === taker &&
      owners[i - stride] === taker &&
      owners[i + stride] === taker
    )
      continue;
    const column = (((i % stride) - 1) >> level) + 1;
    const row = ((((i / stride) | 0) - 1) >> level) + 1;
    for (let y = Math.max(row - reach, 0); y <= Math.min(row + reach, blocks.height - 1); y++) {
      for (let x = Math.max(column - reach, 0); x <= Math.min(column + reach, blocks.width - 1); x++) {
        open[y * blocks.width + x] = 1;
      }
    }
  }
}

/** Enters every pair of neighbouring pixels between which a seam may appear or vanish. */
function addSeamCosts(graph: Graph): void {
  addPairsAlong(graph, 1, 0);
  addPairsAlong(graph, 0, 1);
}

function addPairsAlong(graph: Graph, dx: number, dy: number): void {
  const { stride, owners, nodes, mismatches } = graph;
  const { capacity } = graph.cut;
  const direction = dx === 1 ? RIGHT : DOWN;
  for (let i = 0, j = dx + dy * stride; i < nodes.length - stride; i++, j++) {
    const here = nodes[i];
    const there = nodes[j];
    if (here === there && (here === 0 || owners[i] === owners[j])) continue;
    if (here === 0 || there === 0 || owners[i] !== owners[j]) {
      addPair(graph, i, dx, dy);
      continue;
    }
    // Nearly all pairs are of this kind: there is no seam yet, and either side may be taken.
    const cost = CAPACITY_SCALE * (mismatches[i] + mismatches[j]);
    capacity[4 * here + direction] += cost;
    capacity[4 * there + (direction ^ 1)] += cost;
  }
}

function addPair({ preview, taker, cut, stride, owners, nodes }: Graph, i: number, dx: number, dy: number): void {
  const j = i + dx + dy * stride;
  const a = owners[i];
  const b = owners[j];
  if (a < 0 || b < 0) return;
  const x = preview.layers[taker].x + (i % stride) - 1;
  const y = preview.layers[taker].y + ((i / stride) | 0) - 1;
  const kept = stepCost(preview, a, b, x, y, dx, dy);
  const here = nodes[i];
  const there = nodes[j];
  if (here === there) {
    cut.bias[here] -= kept;
    return;
  }
  const hereTaken = stepCost(preview, taker, b, x, y, dx, dy);
  const thereTaken = a === b ? hereTaken : stepCost(preview, a, taker, x, y, dx, dy);
  if (there === 0) cut.bias[here] += hereTaken - kept;
  else if (here === 0) cut.bias[there] += thereTaken - kept;
  else {
    // The saving of an old seam is split between both pixels so that no capacity is negative.
    const savedThere = Math.max(0, kept - thereTaken);
    const savedHere = kept - savedThere;
    const direction = dx === 1 ? RIGHT : DOWN;
    cut.bias[here] -= savedHere;
    cut.bias[there] -= savedThere;
    cut.capacity[4 * here + direction] += thereTaken - savedHere;
    cut.capacity[4 * there + (direction ^ 1)] += Math.max(0, hereTaken - savedThere);
  }
}

/** The cost of a seam between two layers that runs between pixel (x, y) and the next. */
function stepCost(preview: Preview, a: number, b: number, x: number, y: number, dx: number, dy: number): number {
  if (a === b) return 0;
  const { width } = preview;
  const here = seamCost(preview, a, b, wrapColumn(x, width), y);
  return CAPACITY_SCALE * (here + seamCost(preview, a, b, wrapColumn(x + dx, width), y + dy));
}
