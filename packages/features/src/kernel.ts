import { shareKernel, type Kernel } from '@rollstitch/core/internal';
import { KERNELS } from './generated/kernels.ts';

type PyramidFunction = 'smoothBytes' | 'halve';
type TrackingFunction = 'cornerStrengths' | 'searchLevel' | 'followProbe' | 'trackCells';
type FlowFunction = 'setGuess' | 'searchPatches' | 'densify' | 'refineField' | 'writeFlow';

/** This package's kernels. Their arguments and results are documented in `assembly/`. */
export type FeatureKernel = Kernel<
  Record<
    PyramidFunction | TrackingFunction | FlowFunction | 'findNearest' | 'markStillEdges',
    (...arguments_: number[]) => number
  >
>;

/** Lends the shared instance for synchronous work. */
export const withKernel = shareKernel<FeatureKernel['call']>(KERNELS);
