import type { Method } from '../method.ts';
import { aligning } from './pairwise.ts';
import { globalShutter } from './protocol.ts';

/** The paper's GS-MoreTrials: as many points drawn as by its own solver. */
export const GS_MORETRIALS: Method = aligning({
  name: 'gs-moretrials',
  summary: 'gs-disc with 1,250 trials',
  align: (options) => globalShutter(options, { maxTrials: 1250, confidence: 1 }),
});
