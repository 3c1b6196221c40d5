import { Kernel } from '@rollstitch/core';
import { KERNELS } from './generated/kernels.ts';

type PyramidFunction = 'smoothBytes' | 'halve';
type TrackingFunction = 'cornerStrengths' | 'searchLevel' | 'trackForward' | 'trackBack';
type FlowFunction = 'setGuess' | 'searchPatches' | 'densify' | 'refineField' | 'writeFlow';

/** This package's kernels. Their arguments and results are documented in `assembly/`. */
export type FeatureKernel = Kernel<
  Record<PyramidFunction | TrackingFunction | FlowFunction | 'findNearest', (...arguments_: number[]) => number>
>;

let shared: WeakRef<FeatureKernel> | undefined;

/** Lends a shared instance for synchronous work. It is held weakly, so that its memory does not stay for good. */
export function withKernel<T>(work: (kernel: FeatureKernel) => T): T {
  const kernel: FeatureKernel = shared?.deref() ?? new Kernel(KERNELS);
  shared = new WeakRef(kernel);
  return kernel.scoped(() => work(kernel));
}
