import { estimateMotion, rsDisc } from '@rollstitch/solver';
import type { Method } from '../method.ts';
import { rectifying } from './pairwise.ts';

/** The paper's comparator for both stitching and rectifying. */
export const LAO: Method = rectifying({
  name: 'lao',
  summary: 'a discrete rolling-shutter homography (Lao and Ait-Aider 2020)',
  align: (options) => estimateMotion(rsDisc(options), options),
});
