import { denseFlow } from '@rollstitch/features';
import { correctLayers, estimateMotion, fitLayers, rsConstVel } from '@rollstitch/solver';
import { pipe } from 'rxjs';
import type { Method } from '../method.ts';
import { rectifying } from './pairwise.ts';

/** The paper's comparator for rectifying a scene with depth. */
export const VASU: Method = rectifying({
  name: 'vasu',
  summary: 'planar layers that hide each other (Vasu et al. 2018)',
  align: (options) => pipe(estimateMotion(rsConstVel(options), options), fitLayers({ ...options, flow: denseFlow })),
  correct: (options) =>
    pipe(estimateMotion(rsConstVel(options), options), correctLayers({ ...options, flow: denseFlow })),
});
