import { clamp } from '@rollstitch/core';
import { addFlowBlock, FLOW_BLOCK_ENTRIES, solveFlowBlocks, type FlowSamples } from '@rollstitch/core/internal';
import { bendPrior, chooseBend } from './bend.ts';
import type { BentHomography } from './five-point.ts';

/** The right side's place in a flow block. */
const RIGHT_SIDE = FLOW_BLOCK_ENTRIES - 8;
/** Along the picture's longer side. */
const CELLS = 6;

/** The least-squares H at constant velocity. On four matches it is the linear minimal solver. */
export function fitSteady(samples: FlowSamples, indices: Int32Array): BentHomography | undefined {
  const h = solveFlowBlocks(sumBlocks(samples, indices, 0));
  return h && { h, bend: 0 };
}

/**
 * The least-squares H and bend. The normal equations are quadratic in the bend, so three passes over the matches give
 * them for every bend, and the search over it costs nothing per match.
 */
export function fitAccelerating(samples: FlowSamples, indices: Int32Array): BentHomography | undefined {
  const [below, steady, above] = [-1, 0, 1].map((bend) => sumBlocks(samples, indices, bend));
  let squaredFlow = 0;
  for (const i of indices) squaredFlow += samples.u[i] ** 2 + samples.v[i] ** 2;
  const sum = new Float64Array(FLOW_BLOCK_ENTRIES);
  const solveAt = (bend: number): Float64Array | undefined => {
    for (let i = 0; i < sum.length; i++) {
      sum[i] = steady[i] + (bend * (above[i] - below[i] + bend * (above[i] + below[i] - 2 * steady[i]))) / 2;
    }
    return solveFlowBlocks(sum);
  };
  const fitWith = (prior: number): BentHomography | undefined => {
    const bend = chooseBend((candidate) => {
      const h = solveAt(candidate);
      if (!h) return Infinity;
      let error = squaredFlow;
      for (let i = 0; i < h.length; i++) error -= h[i] * sum[RIGHT_SIDE + i];
      return error + prior * candidate * candidate;
    });
    const h = solveAt(bend);
    return h && { h, bend };
  };
  const free = fitWith(0);
  return free && fitWith(priorAfter(free, samples, indices));
}

/** The bend's prior, from what a free fit leaves. Errors count as shared between the matches of one cell. */
function priorAfter({ h, bend }: BentHomography, samples: FlowSamples, indices: Int32Array): number {
  const { x, y, u, v, span, bow } = samples;
  const cellOf = (position: number): number => clamp(Math.floor(((position + 1) * CELLS) / 2), 0, CELLS - 1);
  const cells = Array.from({ length: CELLS * CELLS }, () => ({ count: 0, x: 0, y: 0, squares: 0 }));
  for (const at of indices) {
    const beta = span[at] + bend * bow[at];
    const w = h[6] * x[at] + h[7] * y[at];
    const errorX = beta * ((h[0] - w) * x[at] + h[1] * y[at] + h[2]) - u[at];
    const errorY = beta * (h[3] * x[at] + (h[4] - w) * y[at] + h[5]) - v[at];
    const cell = cells[CELLS * cellOf(y[at]) + cellOf(x[at])];
    cell.count++;
    cell.x += errorX;
    cell.y += errorY;
    cell.squares += errorX * errorX + errorY * errorY;
  }
  let [shared, total] = [0, 0];
  for (const cell of cells) {
    // The products of different matches' errors, in which noise cancels.
    if (cell.count > 1) shared += (cell.x ** 2 + cell.y ** 2 - cell.squares) / (cell.count - 1);
    total += cell.squares;
  }
  return bendPrior(Math.max(shared, 0), total / (2 * indices.length));
}

/** Writes the squared distance between each match's displacement and the model's, times `scale`. */
export function measureFlowErrors(
  { x, y, u, v, span, bow }: FlowSamples,
  { h, bend }: BentHomography,
  indices: Int32Array,
  squaredErrors: Float64Array,
  scale: number,
): void {
  for (let i = 0; i < indices.length; i++) {
    const at = indices[i];
    const beta = span[at] + bend * bow[at];
    const w = h[6] * x[at] + h[7] * y[at];
    const errorX = beta * ((h[0] - w) * x[at] + h[1] * y[at] + h[2]) - u[at];
    const errorY = beta * (h[3] * x[at] + (h[4] - w) * y[at] + h[5]) - v[at];
    squaredErrors[i] = scale * (errorX * errorX + errorY * errorY);
  }
}

function sumBlocks(samples: FlowSamples, indices: Int32Array, bend: number): Float64Array {
  const sum = new Float64Array(FLOW_BLOCK_ENTRIES);
  for (let i = 0; i < indices.length; i++) addFlowBlock(sum, samples, indices[i], bend);
  return sum;
}
