import type { Method } from '../method.ts';
import { aligning } from './pairwise.ts';
import { globalShutter } from './protocol.ts';

/** The paper's GS, or GS-disc (Eq. 1). */
export const GS_DISC: Method = aligning({
  name: 'gs-disc',
  summary: 'one global-shutter homography, from 4-point samples',
  align: (options) => globalShutter(options),
});
