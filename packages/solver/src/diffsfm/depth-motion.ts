import { createGrid, longerSide, Matches, median, type Fit, type RectifyingMotion } from '@rollstitch/core';
import { differentialMotion, flowOf, toFlowSamples, type FlowSamples } from '@rollstitch/core/internal';
import { calibrate, latticeOf, matchesOnGrid, type FlowingPair } from '../dense-pair.ts';
import { fitLinear } from '../differential-fit.ts';
import { ransac, type Consensus } from '../ransac.ts';
import { epipolarProblem, errorOf, rigidFlow, type EgoMotion } from './epipolar.ts';

/** As a share of the longer side: the flow's noise. Wider lets moving things pull on the camera's motion. */
const THRESHOLD_SHARE = 0.0005;
const MAX_TRIALS = 200;
/**
 * With a free depth for each pixel, lens distortion or a wrong focal length easily passes for an acceleration, and that
 * ruins the rectification. So one is believed only if the camera keeps its direction, and if at most this share of a
 * steady motion's error is left.
 */
const ACCELERATION_GAIN = 0.1;

/** Fits the camera's motion to a dense flow, then gives each pixel the depth that best explains its own flow. */
export function fitDepthMotion(pair: FlowingPair, seed: number): Fit<RectifyingMotion> {
  const { size, readout, focalPx, spacing } = pair;
  const lattice = latticeOf(pair);
  const consensus = fitEgoMotion(calibrate(lattice, pair), pair, seed);
  if (!consensus) return { ok: false, reason: 'the flow fits no motion of a camera' };

  // The flow is split into its best homography and a rest, because that part alone continues beyond the picture.
  const homography = fitLinear(toFlowSamples(lattice, size, readout), consensus.inliers)?.h ?? new Float64Array(8);
  const globalFlow = flowOf(homography, size);
  const samples = calibrate(matchesOnGrid(pair, spacing), pair);
  let next = 0;
  const localFlow = createGrid(size, spacing, (vertex) => {
    const rigid = rigidFlow(samples, next++, consensus.model);
    const global = globalFlow(vertex);
    return { x: focalPx * rigid.x - global.x || 0, y: focalPx * rigid.y - global.y || 0 };
  });
  const motion = differentialMotion({
    size,
    readout,
    homography,
    acceleration: consensus.model.k,
    localFlow,
  });
  return { ok: true, motion, inliers: Matches.from(Array.from(consensus.inliers, (i) => lattice.at(i))) };
}

/** The camera's motion that most of the calibrated samples agree with. */
export function fitEgoMotion(
  samples: FlowSamples,
  { size, readout, focalPx }: FlowingPair,
  seed: number,
): Consensus<EgoMotion> | undefined {
  const threshold = THRESHOLD_SHARE * longerSide(size);
  const [steady, accelerating] = [false, true].map((accelerates) =>
    ransac(epipolarProblem(samples, focalPx, accelerates), { threshold, maxTrials: MAX_TRIALS, seed }),
  );
  if (!steady || !accelerating) return steady ?? accelerating;
  const typicalError = ({ model }: Consensus<EgoMotion>): number =>
    median(samples.x.map((_, i) => Math.abs(errorOf(samples, i, model))));
  const turnsBack = accelerating.model.k * (1 + readout.ratio) < -1;
  return !turnsBack && typicalError(accelerating) < ACCELERATION_GAIN * typicalError(steady) ? accelerating : steady;
}
