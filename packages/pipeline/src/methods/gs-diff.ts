import { estimateMotion, gsDiff } from '@rollstitch/solver';
import type { Method } from '../method.ts';
import { aligning } from './pairwise.ts';
import { sampling } from './protocol.ts';

/** The paper's GS-diff (Eqs. 3 and 4). */
export const GS_DIFF: Method = aligning({
  name: 'gs-diff',
  summary: 'one global-shutter differential homography',
  align: (options) => estimateMotion(gsDiff(sampling(options)), options),
});
