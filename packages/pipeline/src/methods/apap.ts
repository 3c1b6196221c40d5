import { apap, fitField } from '@rollstitch/field';
import { pipe } from 'rxjs';
import type { Method } from '../method.ts';
import { aligning } from './pairwise.ts';
import { atBest, globalShutter, movingFitSettings } from './protocol.ts';

/** The paper's APAP (Eq. 2). */
export const APAP: Method = aligning({
  name: 'apap',
  summary: 'as-projective-as-possible warps (Zaragoza et al. 2013)',
  align: (options) => pipe(globalShutter(options), fitField(atBest(apap, movingFitSettings(options)))),
});
