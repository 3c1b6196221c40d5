import { Kernel } from '@rollstitch/core';
import { KERNELS } from './generated/kernels.ts';

type KernelName =
  'resample' | 'measureDepth' | 'coverageOfDepth' | 'blankUncovered' | 'takeShare' | 'sumOverlap' | 'mixPatch';

/** This package's kernels. Their arguments are documented in `assembly/`. */
export type WarpKernel = Kernel<Record<KernelName, (...arguments_: number[]) => void>>;

let shared: WeakRef<WarpKernel> | undefined;

/** Runs synchronous `work` and frees what it allocated. The instance is held weakly, so its memory can go too. */
export function withKernel<T>(work: (kernel: WarpKernel) => T): T {
  const kernel: WarpKernel = shared?.deref() ?? new Kernel(KERNELS);
  shared = new WeakRef(kernel);
  return kernel.scoped(() => work(kernel));
}
