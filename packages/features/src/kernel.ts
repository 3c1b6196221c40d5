import { Kernel } from '@rollstitch/core';
import { KERNELS } from './generated/kernels.ts';

type Procedure =
  | 'smoothBytes'
  | 'halve'
  | 'cornerStrengths'
  | 'searchLevel'
  | 'setGuess'
  | 'searchPatches'
  | 'densify'
  | 'refineField'
  | 'writeFlow'
  | 'setParam'
  | 'findNearest';
type Measure = 'trackForward' | 'trackBack';

/** This package's kernels. Their arguments are documented in `assembly/`. */
export type FeatureKernel = Kernel<
  Record<Procedure, (...arguments_: number[]) => void> & Record<Measure, (...arguments_: number[]) => number>
>;

let shared: WeakRef<FeatureKernel> | undefined;

/** An instance with memory of its own, for work that keeps pictures there between calls. */
export function createKernel(): FeatureKernel {
  return new Kernel(KERNELS);
}

/** Lends a shared instance for synchronous work. It is held weakly, so that its memory does not stay for good. */
export function withKernel<T>(work: (kernel: FeatureKernel) => T): T {
  const kernel = shared?.deref() ?? createKernel();
  shared = new WeakRef(kernel);
  return kernel.scoped(() => work(kernel));
}
