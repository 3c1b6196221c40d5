import type { DifferentialMotion, Field, RectifyingMotion } from '@rollstitch/core';
import { addFlowEquations, differentialMotion, flowOf, toFlowSamples } from '@rollstitch/core/internal';
import { movingFit, type MovingFitOptions } from './moving-fit.ts';
import { supportedField } from './support.ts';

/**
 * The paper's field (Eq. 16): at each mesh vertex, the rolling-shutter differential homography that best fits the
 * matches nearby. The acceleration belongs to the camera, so it stays as it is.
 *
 * @example
 * pairs.pipe(estimateMotion(rsConstAcc()), fitField(rsApap({ sigma: 0.05 })));
 */
export function rsApap(options: MovingFitOptions = {}): Field<DifferentialMotion, RectifyingMotion> {
  const fitVertices = movingFit(options);
  return supportedField(options, ({ matches }, { model }: DifferentialMotion) => {
    const { size, readout, homography, acceleration } = model;
    const samples = toFlowSamples(matches, size, readout);
    const localFlow = fitVertices({
      size,
      matches,
      unknowns: 8,
      addEquations: (system, index) => addFlowEquations(system, samples, index, acceleration),
      solve: (system, vertex) => {
        const difference = system.solve();
        if (!difference) return { x: 0, y: 0 };
        for (let i = 0; i < difference.length; i++) difference[i] -= homography[i];
        return flowOf(difference, size)(vertex);
      },
    });
    return differentialMotion({ ...model, localFlow });
  });
}
