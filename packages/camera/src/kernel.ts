import { shareKernel, type Kernel } from '@rollstitch/core/internal';
import { KERNELS } from './generated/kernels.ts';

/** This package's kernels. Their arguments are documented in `assembly/`. */
export type CameraKernel = Kernel<Record<'measureTracks' | 'addTracks', (...arguments_: number[]) => void>>;

/** Lends the shared instance for synchronous work. */
export const withKernel = shareKernel<CameraKernel['call']>(KERNELS);
