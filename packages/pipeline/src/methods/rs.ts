import type { Method } from '../method.ts';
import { rectifying } from './pairwise.ts';
import { rollingShutter } from './protocol.ts';

/** The paper's RS, or RS-ConstAcc (Section 4.2). */
export const RS: Method = rectifying({
  name: 'rs',
  summary: "the paper's rolling-shutter homography, one for each pair",
  align: (options) => rollingShutter(options),
});
