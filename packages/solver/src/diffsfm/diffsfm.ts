import type { AlignedPair, Correction, RectifyingMotion } from '@rollstitch/core';
import type { OperatorFunction } from 'rxjs';
import { correctEachFrame, correctionWarps, type CorrectPairsOptions } from '../correct-pairs.ts';
import { denseFit, fitEach, type DenseOptions } from '../dense-pair.ts';
import { fitDepthMotion } from './depth-motion.ts';

/** Options of {@link fitDiffSfm}. */
export type DiffSfmOptions = DenseOptions;

type Pair = AlignedPair<RectifyingMotion>;

/**
 * The differential structure from motion of Zhuang et al. (2017): dense flow, the camera's motion from the
 * rolling-shutter epipolar constraint, and a depth for each pixel. The pair's motion gives the readout and starts the flow.
 *
 * @example
 * pairs.pipe(estimateMotion(rsConstVel({ readoutRatio: 0.8 })), fitDiffSfm({ flow: denseFlow }));
 */
export function fitDiffSfm(options: DiffSfmOptions): OperatorFunction<Pair, Pair> {
  return fitEach(denseFit(options, fitDepthMotion));
}

/**
 * Rectifies as {@link fitDiffSfm} followed by `correctPairs` does, but finds each frame's flow and depth only when it
 * is drawn, so that a clip's worth is never held.
 *
 * @example
 * pairs.pipe(estimateMotion(rsConstVel({ readoutRatio: 0.8 })), correctDiffSfm({ flow: denseFlow }), rectify());
 */
export function correctDiffSfm(options: DiffSfmOptions & CorrectPairsOptions): OperatorFunction<Pair, Correction> {
  const densify = denseFit(options, fitDepthMotion);
  return correctEachFrame(options, (surroundings, reference, sparse) => async (signal) => {
    const side = surroundings.after.at(0)?.fit.ok ? 'after' : 'before';
    const [nearest, ...farther] = surroundings[side];
    const dense = await densify(nearest, signal);
    return (dense.fit.ok && correctionWarps({ ...surroundings, [side]: [dense, ...farther] }, reference)) || sparse;
  });
}
