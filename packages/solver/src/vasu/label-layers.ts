import { clamp, createGrid, distance, longerSide, type GreyPicture, type Point } from '@rollstitch/core';
import { contains } from '@rollstitch/core/internal';
import { GridCut } from '@rollstitch/math';
import type { DensePair } from '../dense-pair.ts';
import { labelAt, layerSeen, nearness, type Labels, type Layers, type LayerView } from './layer-views.ts';

// Costs are in grey levels. The paper gives no constants; these were chosen on the simulator and on street scenes with global-shutter truth.

/** A larger difference of brightness is a highlight or a moving thing, and says no more. */
const MOST_DIFFERENCE = 25;
/** What straying from the dense flow costs at most, and the share of the longer side at which it costs half. */
const [FLOW_COST, FLOW_REACH] = [30, 0.004];
/** What a point costs that the second frame does not see. Cheaper, and layers hide behind each other for no reason. */
const HIDDEN_COST = 14;
/** What a boundary costs on an even surface. More gives rounder masks, and loses thin things. */
const BOUNDARY_COST = 24;
/** The step in brightness that makes a boundary half as dear. */
const EDGE_LEVELS = 12;
/** Capacities are whole numbers. This many make a grey level. */
const CAPACITY_SCALE = 8;

/**
 * Gives each place of the first frame its layer, by graph cuts. A layer costs the difference in brightness that it
 * leaves, and its distance from the flow. A second pass knows from the first what the second frame cannot see.
 *
 * @param second The second frame's view.
 */
export function labelLayers(pair: DensePair, known: Omit<Layers, 'labels'>, second: LayerView): Labels {
  const { size, spacing, transfer, pictures, shrinkFactor } = pair;
  const { columns, rows } = createGrid(size, spacing);
  const labels = { columns, rows, spacing, layers: new Uint8Array(columns * rows) };
  if (second.length === 1) return labels;

  const sites = Array.from(labels.layers, (_, i) => ({
    x: (i % columns) * spacing,
    y: Math.floor(i / columns) * spacing,
  }));
  const levels = Float32Array.from(sites, (site) => levelAt(pictures[0], shrinkFactor, site));
  const flowed = sites.map(transfer);
  const costs = second.map(({ forward }) =>
    Float32Array.from(sites, (site, i) => {
      const end = forward(site);
      const miss = distance(end, flowed[i]) || 0;
      const straying = (FLOW_COST * miss) / (miss + FLOW_REACH * longerSide(size));
      if (!contains(size, end) || !contains(size, flowed[i])) return straying + HIDDEN_COST;
      return straying + Math.min(Math.abs(levelAt(pictures[1], shrinkFactor, end) - levels[i]), MOST_DIFFERENCE);
    }),
  );
  const expandAll = (): void => costs.forEach((_, layer) => expand(labels, costs, levels, layer));
  sites.forEach(
    (_, i) => (labels.layers[i] = costs.reduce((best, own, layer) => (own[i] < costs[best][i] ? layer : best), 0)),
  );
  expandAll();

  const layers = { ...known, labels };
  const front = { ...labels, layers: Uint8Array.from(sites, (site) => layerSeen(layers, second, site)) };
  second.forEach(({ forward }, layer) =>
    sites.forEach((site, i) => {
      const end = forward(site);
      const other = labelAt(front, end);
      if (other === layer || nearness(layers, other, site) <= nearness(layers, layer, site)) return;
      // A point cannot hide behind itself: the nearer layer must come from elsewhere.
      if (distance(second[other].inverse(end), site) > spacing)
        costs[layer][i] = Math.min(costs[layer][i], HIDDEN_COST + FLOW_COST / 2);
    }),
  );
  expandAll();
  return labels;
}

/** Lets one layer take the places that lower the energy most: the expansion move of Boykov, Veksler and Zabih (2001). */
function expand(
  { columns, rows, layers }: Labels,
  costs: readonly Float32Array[],
  levels: Float32Array,
  taker: number,
): void {
  const stride = columns + 2;
  const cut = new GridCut(stride, rows + 2);
  const nodeOf = (site: number): number => site + 2 * Math.floor(site / columns) + stride + 1;
  const link = (site: number, other: number, direction: number): void => {
    const boundary = Math.round(
      (CAPACITY_SCALE * BOUNDARY_COST * EDGE_LEVELS) / (EDGE_LEVELS + Math.abs(levels[site] - levels[other])),
    );
    // What the two cost if neither is taken, if only the other is, and if only the site is.
    const neither = layers[site] === layers[other] ? 0 : boundary;
    const otherTaken = layers[site] === taker ? 0 : boundary;
    const siteTaken = layers[other] === taker ? 0 : boundary;
    cut.bias[nodeOf(site)] += siteTaken - neither;
    cut.bias[nodeOf(other)] -= siteTaken;
    cut.capacity[4 * nodeOf(site) + direction] = otherTaken + siteTaken - neither;
  };
  for (let site = 0; site < layers.length; site++) {
    cut.bias[nodeOf(site)] += Math.round(CAPACITY_SCALE * (costs[taker][site] - costs[layers[site]][site]));
    if ((site + 1) % columns > 0) link(site, site + 1, GridCut.RIGHT);
    if (site + columns < layers.length) link(site, site + columns, GridCut.DOWN);
  }
  cut.solve();
  for (let site = 0; site < layers.length; site++) if (cut.isWithSink(nodeOf(site))) layers[site] = taker;
}

/** The brightness of a shrunk picture at a point of its frame, interpolated. */
function levelAt({ width, height, data }: GreyPicture, factor: number, point: Point): number {
  const x = clamp((point.x + 0.5) / factor - 0.5, 0, width - 1);
  const y = clamp((point.y + 0.5) / factor - 0.5, 0, height - 1);
  const [left, right, top, bottom] = [Math.floor(x), Math.ceil(x), Math.floor(y) * width, Math.ceil(y) * width];
  const above = data[top + left] + (x - left) * (data[top + right] - data[top + left]);
  const below = data[bottom + left] + (x - left) * (data[bottom + right] - data[bottom + left]);
  return above + (y % 1) * (below - above);
}
