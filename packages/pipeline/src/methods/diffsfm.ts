import { denseFlow } from '@rollstitch/features';
import { apap, fitField } from '@rollstitch/field';
import { correctDiffSfm, estimateMotion, fitDiffSfm, gsDisc, rsConstVel } from '@rollstitch/solver';
import { pipe } from 'rxjs';
import type { Method } from '../method.ts';
import { afterRectifying } from './after-rectifying.ts';
import { rectifying, type RectifyingPairs } from './pairwise.ts';
import { atBest, movingFitSettings, sampling } from './protocol.ts';

const BY_DEPTH: RectifyingPairs = {
  name: 'diffsfm',
  summary: 'dense flow and a depth for each pixel (Zhuang et al. 2017)',
  align: (options) => pipe(estimateMotion(rsConstVel(options), options), fitDiffSfm({ ...options, flow: denseFlow })),
  correct: (options) =>
    pipe(estimateMotion(rsConstVel(options), options), correctDiffSfm({ ...options, flow: denseFlow })),
};

/** The paper's DiffSfM. */
export const DIFFSFM: Method = rectifying(BY_DEPTH);

/** The paper's DiffSfM+APAP. */
export const DIFFSFM_APAP: Method = rectifying({
  ...BY_DEPTH,
  name: 'diffsfm-apap',
  summary: 'rectified by diffsfm, then aligned by apap',
  align: (options) =>
    pipe(
      BY_DEPTH.align(options),
      fitField(afterRectifying(gsDisc(sampling(options)), atBest(apap, movingFitSettings(options)), options.seed)),
    ),
});
