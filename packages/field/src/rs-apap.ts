import type { DifferentialMotion, Field, RectifyingMotion } from '@rollstitch/core';
import {
  addFlowBlock,
  bendOf,
  differentialMotion,
  FLOW_BLOCK_ENTRIES,
  flowOf,
  solveFlowBlocks,
  toFlowSamples,
} from '@rollstitch/core/internal';
import { movingFit, type MovingFitOptions } from './moving-fit.ts';
import { supportedField } from './support.ts';

/**
 * The paper's field: at each mesh vertex, the rolling-shutter differential homography that best fits the matches
 * nearby. The acceleration belongs to the camera, so it stays as it is.
 *
 * @example
 * pairs.pipe(estimateMotion(rsConstAcc()), fitField(rsApap({ sigma: 0.05 })));
 */
export function rsApap(options: MovingFitOptions = {}): Field<DifferentialMotion, RectifyingMotion> {
  const fitVertices = movingFit(options);
  return supportedField(options, ({ matches }, { model }: DifferentialMotion) => {
    const { size, readout, homography, acceleration } = model;
    const samples = toFlowSamples(matches, size, readout);
    const bend = bendOf(acceleration);
    const localFlow = fitVertices({
      size,
      matches,
      entries: FLOW_BLOCK_ENTRIES,
      addBlock: (sum, index) => addFlowBlock(sum, samples, index, bend),
      solve: (sum, vertex) => {
        const difference = solveFlowBlocks(sum);
        if (!difference) return { x: 0, y: 0 };
        for (let i = 0; i < difference.length; i++) difference[i] -= homography[i];
        return flowOf(difference, size)(vertex);
      },
    });
    return differentialMotion({ ...model, localFlow });
  });
}
