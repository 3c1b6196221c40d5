import { fitField, rsApap } from '@rollstitch/field';
import { pipe } from 'rxjs';
import type { Method } from '../method.ts';
import { rectifying } from './pairwise.ts';
import { atBest, movingFitSettings, rollingShutter } from './protocol.ts';

/** The paper's RS-APAP (Section 4.3). */
export const RS_APAP: Method = rectifying({
  name: 'rs-apap',
  summary: "the paper's method: its rolling-shutter homography, varying over the picture",
  align: (options) => pipe(rollingShutter(options), fitField(atBest(rsApap, movingFitSettings(options)))),
});
