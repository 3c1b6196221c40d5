import { Kernel } from '@rollstitch/core';
import { KERNELS } from './generated/kernels.ts';

type KernelName =
  | ('resample' | 'measureDepth' | 'coverageOfDepth' | 'blankUncovered' | 'resize')
  | ('takeShare' | 'sumOverlap' | 'mixPatch')
  | ('applyGain' | 'accumulate' | 'resolve')
  | ('reduce' | 'expand' | 'normalise' | 'complete' | 'markOwned' | 'addBand' | 'addLevel');

/** This package's kernels. Their arguments are documented in `assembly/`. */
export type WarpKernel = Kernel<Record<KernelName, (...arguments_: number[]) => void>>;

/** An instance of one's own, for blocks that must outlast an `await`. */
export function createKernel(): WarpKernel {
  return new Kernel(KERNELS);
}

let shared: WeakRef<WarpKernel> | undefined;

/** Runs synchronous `work` and frees what it allocated. The instance is held weakly, so its memory can go too. */
export function withKernel<T>(work: (kernel: WarpKernel) => T): T {
  const kernel = shared?.deref() ?? createKernel();
  shared = new WeakRef(kernel);
  return kernel.scoped(() => work(kernel));
}
