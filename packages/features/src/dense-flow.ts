import { createGrid, RollstitchError, type FlowEstimator } from '@rollstitch/core';
import { withKernel, type FeatureKernel } from './kernel.ts';
import { buildPyramid, type Level } from './pyramid.ts';

export const TUNE: Record<number, number> = {
  0: 1,
  1: 0,
  2: 1,
  3: 0.2,
  4: 6,
  5: 0.05,
  6: 0.1,
  7: 0.001,
  8: 3,
  9: 1,
  10: 0.3,
  11: 1,
  12: 0,
  13: 1,
  14: 10,
  15: 0,
  16: 1,
  20: 20,
  21: 1e-4,
  22: 0,
  23: 0.01,
  24: 1e-4,
  25: 5,
  26: 10,
  27: 0.001,
  28: 1.6,
  30: 1,
  31: 3,
  32: 2,
  33: 3,
  34: 5,
  35: 9,
};

/** The planes that `assembly/flow/variational.ts` works in. */
const WORK_PLANES = 11;
const PATCH_BYTES = 16;

/** Dense optical flow by inverse search. */
export const denseFlow: FlowEstimator = (from, to, guess = createGrid(from, Math.max(from.width, from.height))) => {
  if (from.width !== to.width || from.height !== to.height) {
    const sizes = `${from.width}×${from.height} and ${to.width}×${to.height}`;
    throw new RollstitchError('invalid-option', `Dense flow needs two pictures of one size, but got ${sizes}.`);
  }
  return withKernel((kernel) => {
    const { call } = kernel;
    for (const [i, v] of Object.entries(TUNE)) call.setParam(+i, v);
    const sources = buildPyramid(kernel, from).levels;
    const targets = buildPyramid(kernel, to).levels;
    const finest = Math.min(TUNE[30], sources.length - 1);
    const vectors = kernel.put(guess.vectors.map((value) => (Number.isFinite(value) ? value : 0)));
    let field = 0;
    for (let index = Math.min(sources.length - 1, TUNE[35]); index >= finest; index--) {
      const coarser = field;
      const { width, height } = sources[index];
      field = createField(kernel, sources[index], targets[index]);
      const patches = kernel.allocate(PATCH_BYTES * Math.ceil(width / TUNE[31] + 1) * Math.ceil(height / TUNE[31] + 1));
      call.setGuess(field, vectors, guess.columns, guess.rows, guess.spacing, 2 ** index);
      call.searchPatches(field, coarser, patches, TUNE[31], TUNE[32]);
      call.densify(field, patches, TUNE[31]);
      call.refineField(field, TUNE[33], TUNE[34]);
    }
    const flow = createGrid(from, 2 ** finest);
    const result = kernel.allocate(flow.vectors.byteLength);
    call.writeFlow(field, flow.spacing, result, flow.columns, flow.rows);
    flow.vectors.set(kernel.floats(result, flow.vectors.length));
    return flow;
  });
};

/** Allocates a `Field` of `assembly/flow/field.ts`, cleared. */
function createField(kernel: FeatureKernel, from: Level, to: Level): number {
  const stride = 16 * (Math.ceil(Math.max(from.width, 8) / 4) + 2);
  const plane = stride * (from.height + 2);
  const bytes = plane * (4 + WORK_PLANES);
  const planes = kernel.allocate(bytes);
  kernel.bytes(planes, bytes).fill(0);
  const first = planes + stride + 16;
  return kernel.put(
    Int32Array.of(from.address, to.address, stride, plane, first, first + 2 * plane, first + 4 * plane),
  );
}
