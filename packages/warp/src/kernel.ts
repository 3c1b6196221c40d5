import { shareKernel, type Kernel } from '@rollstitch/core/internal';
import { KERNELS } from './generated/kernels.ts';

type KernelName =
  | ('resample' | 'measureDepth' | 'interpolateMesh' | 'coverageOfDepth' | 'blankUncovered' | 'resize')
  | ('takeShare' | 'sumOverlap' | 'mixPatch')
  | ('applyGain' | 'accumulate' | 'resolve')
  | ('halveRgba' | 'sumCell' | 'compareBlocks' | 'poolBlocks' | 'addBlocks' | 'applyBlocks')
  | ('reduce' | 'expand' | 'normalise' | 'complete' | 'markOwned' | 'addBand' | 'addLevel');

/** This package's kernels. Their arguments are documented in `assembly/`. */
export type WarpKernel = Kernel<Record<KernelName, (...arguments_: number[]) => void>>;

/** Lends the shared instance for synchronous work. */
export const withKernel = shareKernel<WarpKernel['call']>(KERNELS);
