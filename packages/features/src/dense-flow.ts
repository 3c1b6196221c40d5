import { createGrid, IDENTITY_WARP, invalidOption, type FlowEstimator, type VectorGrid } from '@rollstitch/core';
import { isRepeat } from './is-repeat.ts';
import { withKernel, type FeatureKernel } from './kernel.ts';
import { buildPyramid, type Level, type Pyramid } from './pyramid.ts';
import { findCorners } from './tracking/corners.ts';
import { findDominantMotion } from './tracking/dominant-motion.ts';
import { Follower } from './tracking/follower.ts';

/** The flow is measured at half size. At full size it takes four times as long and is no nearer the truth. */
const FINEST_LEVEL = 1;
/** Patches are this far apart and visited this often. The coarse levels are cheap, and decide what is found at all. */
const COARSE = { stepPx: 3, passes: 2 };
const FINE = { stepPx: 4, passes: 1 };
const GUESS_CORNERS = 400;
const GUESS_SPACING_PX = 16;

/** The planes that `assembly/flow/linearise.ts` works in, and the sizes of a `Placement` and a `Grid`. */
const WORK_PLANES = 10;
const PLACEMENT_BYTES = 12;
const GRID_BYTES = 16;

/**
 * Dense optical flow by inverse search (Kroeger et al. 2016), with a vector for every second pixel.
 * It measures what `guess` leaves over and keeps that smooth, so where there is no texture, or the flow leaves the
 * picture, the result follows the guess. Parts of the guess that are not finite count as no motion.
 * Each patch also tries the `hints`, which leave no trace where they are wrong.
 * Without a guess, the dominant motion of the two pictures is found first.
 *
 * @example
 * const flow = denseFlow(toGrey(first), toGrey(second));
 * const { x, y } = sampleGrid(flow, { x: 100, y: 50 });
 */
export const denseFlow: FlowEstimator = (from, to, guess, hints = []) => {
  if (from.width !== to.width || from.height !== to.height) {
    throw invalidOption('to', `a picture of ${from.width}×${from.height} pixels`, `${to.width}×${to.height}`);
  }
  if (!guess && isRepeat(from, to)) return createGrid(from, 2 ** FINEST_LEVEL);
  return withKernel((kernel) => {
    const [source, target] = [buildPyramid(kernel, from), buildPyramid(kernel, to)];
    const [sources, targets] = [source.levels, target.levels];
    const finest = Math.min(FINEST_LEVEL, sources.length - 1);
    const guessed = putGrids(kernel, [guess ?? guessFlow(source, target)]);
    const hinted = putGrids(kernel, hints);
    let field = 0;
    for (let index = sources.length - 1; index >= finest; index--) {
      const coarser = field;
      const { stepPx, passes } = index === finest ? FINE : COARSE;
      const { width, height } = sources[index];
      const placements = kernel.allocate(PLACEMENT_BYTES * Math.ceil(width / stepPx) * Math.ceil(height / stepPx));
      field = createField(kernel, sources[index], targets[index]);
      kernel.call.setGuess(field, guessed, 2 ** index);
      kernel.call.searchPatches(field, coarser, placements, stepPx, passes, hinted, hints.length, 2 ** index);
      kernel.call.densify(field, placements, stepPx);
      kernel.call.refineField(field);
    }
    return readFlow(kernel, field, createGrid(from, 2 ** finest));
  });
};

function guessFlow(source: Pyramid, target: Pyramid): VectorGrid {
  const still = IDENTITY_WARP.forward;
  const corners = findCorners(source, GUESS_CORNERS);
  const motion = findDominantMotion(new Follower(source, target, 0), corners, still, still)?.motion ?? still;
  return createGrid(source, GUESS_SPACING_PX, (vertex) => {
    const { x, y } = motion(vertex);
    return { x: x - vertex.x, y: y - vertex.y };
  });
}

/** The address of an array of `Grid`s of `assembly/flow/grid.ts`. */
function putGrids(kernel: FeatureKernel, grids: readonly VectorGrid[]): number {
  const first = kernel.allocate(GRID_BYTES * grids.length);
  grids.forEach(({ columns, rows, spacing, vectors }, i) => {
    const address = kernel.put(vectors.map((value) => (Number.isFinite(value) ? value : 0)));
    kernel.integers(first + GRID_BYTES * i, 3).set([address, columns, rows]);
    kernel.floats(first + GRID_BYTES * i, 4)[3] = spacing;
  });
  return first;
}

/** Allocates a cleared `Field` of `assembly/flow/field.ts`. Its rows hold at least one patch. */
function createField(kernel: FeatureKernel, source: Level, target: Level): number {
  const stride = 16 * (Math.max(Math.ceil(source.width / 4), 2) + 2);
  const plane = stride * (source.height + 2);
  const bytes = plane * (4 + WORK_PLANES);
  const planes = kernel.allocate(bytes);
  kernel.bytes(planes, bytes).fill(0);
  const guess = planes + stride + 16;
  const [remainder, work] = [guess + 2 * plane, guess + 4 * plane];
  return kernel.put(Int32Array.of(source.address, target.address, stride, plane, guess, remainder, work));
}

function readFlow(kernel: FeatureKernel, field: number, flow: VectorGrid): VectorGrid {
  const vectors = kernel.allocate(flow.vectors.byteLength);
  kernel.call.writeFlow(field, flow.spacing, vectors, flow.columns, flow.rows);
  flow.vectors.set(kernel.floats(vectors, flow.vectors.length));
  return flow;
}
