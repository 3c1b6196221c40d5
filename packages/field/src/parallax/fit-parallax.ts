import { longerSide, quantile, scanTime } from '@rollstitch/core';
import type { CorrectionWarps, FlowEstimator, TrajectoryCorrection } from '@rollstitch/core';
import { map, type MonoTypeOperatorFunction } from 'rxjs';
import { combineDrift, type Evidence } from './drift.ts';
import { driftingWarps } from './drifting-warps.ts';
import { denseRemainder, shrinkForFlow, sideToward, sparseRemainder, type Side } from './remainder.ts';
import { transportDrift } from './transport.ts';

/** Options of {@link fitParallax}. */
export interface FitParallaxOptions {
  /** Measures the remainder on the pixels where the tracks show much of it. Without one, the tracks alone are used. */
  readonly flow?: FlowEstimator;
}

/** The distortion left by the trajectory, as a share of the longer side, from which a field pays, and a dense one. */
const SPARSE_FROM = 0.2 / 1280;
const DENSE_FROM = 1 / 1280;
/** The share of tracks that may be ignored in judging it. */
const IGNORED_SHARE = 0.02;

/**
 * Adds to each correction what the camera's trajectory cannot explain: parallax and things that move. That remainder
 * is measured toward both adjacent frames, and scaled to the time between each scanline and the rectified moment.
 * The work is done when the frame is drawn, and only for frames whose tracks show that it pays.
 *
 * @example
 * pairs.pipe(fitTrajectory(), fitParallax({ flow: denseFlow }), rectify());
 */
export function fitParallax({ flow }: FitParallaxOptions = {}): MonoTypeOperatorFunction<TrajectoryCorrection> {
  return map((correction) =>
    correction.readout.ratio === 0 || correction.weak
      ? correction
      : { ...correction, refine: (signal) => refine(correction, flow, signal) },
  );
}

async function refine(
  correction: TrajectoryCorrection,
  flow: FlowEstimator | undefined,
  signal?: AbortSignal,
): Promise<CorrectionWarps> {
  const { frame, neighbours } = correction;
  const sides = neighbours.filter(({ matches }) => matches).map((neighbour) => sideToward(correction, neighbour));
  const distortion = remainingDistortion(correction, sides) / longerSide(frame);
  if (!(distortion > SPARSE_FROM)) return correction;
  const evidence =
    flow && distortion > DENSE_FROM
      ? await denseEvidence(correction, sides, flow, signal)
      : sides.map((side) => ({ side, remainder: sparseRemainder(side) }));
  return driftingWarps(correction, transportDrift(correction, combineDrift(correction, evidence)));
}

/** How far, in pixels, the trajectory alone leaves the worst of the tracks from their place. */
function remainingDistortion({ clock }: TrajectoryCorrection, sides: readonly Side[]): number {
  const errors = sides.flatMap(({ samples }) =>
    Array.from(
      samples,
      ({ x1, y1, x2, y2 }) => Math.hypot(x2 - x1, y2 - y1) * Math.abs(scanTime(clock, { x: x1, y: y1 })),
    ),
  );
  return quantile(errors, 1 - IGNORED_SHARE);
}

async function denseEvidence(
  { frame }: TrajectoryCorrection,
  sides: readonly Side[],
  flow: FlowEstimator,
  signal?: AbortSignal,
): Promise<Evidence[]> {
  const frames = [frame, ...sides.map(({ neighbour }) => neighbour.frame)];
  const [own, ...others] = (await Promise.all(frames.map((each) => each.load(signal)))).map(shrinkForFlow);
  return sides.map((side, i) => ({
    side,
    remainder: denseRemainder(side, own, others[i], flow),
    pictures: { own, other: others[i] },
  }));
}
