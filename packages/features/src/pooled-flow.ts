import type { FlowEstimator, VectorGrid } from '@rollstitch/core';
import { pooled, threadCount } from '@rollstitch/core/internal';
import { denseFlow } from './dense-flow.ts';

/** Of two threads the codecs keep one busy, and a few frames' flow takes less time than starting the workers. */
const POOL_FROM_THREADS = 3;

const flowInPool = pooled(
  (input: Parameters<FlowEstimator>) => denseFlow(...input),
  (Worker) => new Worker(new URL('./dense-flow.worker.js', import.meta.url), { type: 'module' }),
);

/** {@link denseFlow} on the pool of workers where there are cores to spare, with the same result. */
export async function pooledDenseFlow(...input: Parameters<FlowEstimator>): Promise<VectorGrid> {
  return threadCount() >= POOL_FROM_THREADS ? flowInPool(input) : denseFlow(...input);
}
