import { estimateMotion, rsConstVel } from '@rollstitch/solver';
import type { Method } from '../method.ts';
import { rectifying } from './pairwise.ts';
import { sampling } from './protocol.ts';

/** The paper's model with k = 0. */
export const RS_CONSTVEL: Method = rectifying({
  name: 'rs-constvel',
  summary: "the paper's homography at constant velocity",
  align: (options) => estimateMotion(rsConstVel({ ...options, ...sampling(options) }), options),
});
