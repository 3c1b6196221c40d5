import type { Method } from '../method.ts';
import { aligning } from './pairwise.ts';
import { globalShutter } from './protocol.ts';

/** The paper's GS-5point: samples as large as those of its own solver. */
export const GS_5POINT: Method = aligning({
  name: 'gs-5point',
  summary: 'gs-disc from 5-point samples',
  align: (options) => globalShutter(options, { sampleSize: 5 }),
});
