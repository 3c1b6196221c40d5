import {
  composeWarps,
  createGrid,
  createStage,
  invertWarp,
  longerSide,
  resizeWarp,
  sampleGrid,
  shrink,
  toGrey,
} from '@rollstitch/core';
import type { AlignedPair, Correction, FlowEstimator, PointMap, RectifyingMotion } from '@rollstitch/core';
import { checkRange } from '@rollstitch/core/internal';
import type { OperatorFunction } from 'rxjs';
import { correctEachFrame, correctionWarps, type CorrectPairsOptions } from '../correct-pairs.ts';
import { fitDepthMotion } from './depth-motion.ts';

/** Options of {@link fitDiffSfm}. */
export interface DiffSfmOptions {
  readonly flow: FlowEstimator;
  /** Default: the frame's own, or else that of a 60° view along the longer side. */
  readonly focalPx?: number;
  /** Seeds the random sampling. Default 0. */
  readonly seed?: number;
}

type Pair = AlignedPair<RectifyingMotion>;

/** Flow is found on pictures no longer than this. */
const WORKING_SIDE = 1024;
const GUESS_SPACING = 16;
/** Depth is kept at no more places than this along the longer side: a panorama holds it for every pair. */
const MAX_CELLS = 256;

/**
 * The differential structure from motion of Zhuang et al. (2017): dense flow, the camera's motion from the
 * rolling-shutter epipolar constraint, and a depth for each pixel. The pair's motion gives the readout and starts the flow.
 *
 * @example
 * pairs.pipe(estimateMotion(rsConstVel({ readoutRatio: 0.8 })), fitDiffSfm({ flow: denseFlow }));
 */
export function fitDiffSfm(options: DiffSfmOptions): OperatorFunction<Pair, Pair> {
  const densify = densifier(options);
  return createStage(async function* (pairs, signal) {
    for await (const pair of pairs) yield await densify(pair, signal);
  });
}

/**
 * Rectifies as {@link fitDiffSfm} followed by `correctPairs` does, but finds each frame's flow and depth only when it
 * is drawn, so that a clip's worth is never held.
 *
 * @example
 * pairs.pipe(estimateMotion(rsConstVel({ readoutRatio: 0.8 })), correctDiffSfm({ flow: denseFlow }), rectify());
 */
export function correctDiffSfm(options: DiffSfmOptions & CorrectPairsOptions): OperatorFunction<Pair, Correction> {
  const densify = densifier(options);
  return correctEachFrame(options, (surroundings, reference, sparse) => async (signal) => {
    const side = surroundings.after.at(0)?.fit.ok ? 'after' : 'before';
    const [nearest, ...farther] = surroundings[side];
    const dense = await densify(nearest, signal);
    return (dense.fit.ok && correctionWarps({ ...surroundings, [side]: [dense, ...farther] }, reference)) || sparse;
  });
}

function densifier({ flow, focalPx, seed = 0 }: DiffSfmOptions): (pair: Pair, signal?: AbortSignal) => Promise<Pair> {
  if (focalPx !== undefined) checkRange('focalPx', focalPx, 1, 1e6);
  return async (pair, signal) => {
    const { from, to, fit } = pair;
    if (!fit.ok) return pair;
    const factor = Math.ceil(longerSide(from) / WORKING_SIDE);
    const first = shrink(toGrey(await from.load(signal)), factor);
    const second = shrink(toGrey(await to.load(signal)), factor);
    const toSmall = resizeWarp(1 / factor);
    const sparse = composeWarps(invertWarp(toSmall), fit.motion.warp, toSmall);
    const guess = createGrid(first, GUESS_SPACING, (vertex) => {
      const { x, y } = sparse.forward(vertex);
      return { x: x - vertex.x || 0, y: y - vertex.y || 0 };
    });
    const dense = flow(first, second, guess);
    const transfer: PointMap = (point) => {
      const { x, y } = sampleGrid(dense, toSmall.forward(point));
      return { x: point.x + factor * x, y: point.y + factor * y };
    };
    const flowing = {
      size: { width: from.width, height: from.height },
      transfer,
      spacing: Math.max(factor * dense.spacing, longerSide(from) / MAX_CELLS),
      readout: fit.motion.readout,
      focalPx: focalPx ?? from.focalPx ?? longerSide(from) / 2 / Math.tan(Math.PI / 6),
    };
    return { ...pair, fit: fitDepthMotion(flowing, seed) };
  };
}
