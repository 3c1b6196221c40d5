import { fitField, rsMixture } from '@rollstitch/field';
import { pipe } from 'rxjs';
import type { Method } from '../method.ts';
import { rectifying } from './pairwise.ts';
import { atBest, mixtureSettings, rollingShutter } from './protocol.ts';

/** The paper's future work: its model in the mixture of Grundmann et al. */
export const RS_MIXTURE: Method = rectifying({
  name: 'rs-mixture',
  summary: "the paper's homography inside the mixture",
  align: (options) => pipe(rollingShutter(options), fitField(atBest(rsMixture, mixtureSettings(options)))),
});
