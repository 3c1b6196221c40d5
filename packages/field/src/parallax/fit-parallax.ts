import { longerSide } from '@rollstitch/core';
import type { CorrectionWarps, Picture, TrajectoryCorrection } from '@rollstitch/core';
import { map, type MonoTypeOperatorFunction } from 'rxjs';
import { blendsOf } from './blends.ts';
import { combineDrift, distortionOf } from './drift.ts';
import { driftingWarps } from './drifting-warps.ts';
import { findGraphics, hidesRealThings, withoutFlowOn, withoutTracksOn } from './graphics.ts';
import { cameraSpacing, tabulateShifts } from './grids.ts';
import { measureMismatch } from './mismatch.ts';
import { isAdjacent, shrinkTo, sideToward, withMeasuredRemainder, withTrackedRemainder } from './remainder.ts';
import type { AnyFlowEstimator, Side } from './remainder.ts';
import { transportDrift } from './transport.ts';

/** Options of {@link fitParallax}. */
export interface FitParallaxOptions {
  /** Measures the remainder on the pixels where it is large or has no tracks. Without one, only tracks are used. */
  readonly flow?: AnyFlowEstimator;
}

/**
 * The distortion left by the trajectory, as a share of the longer side, from which a coarse field removes more error
 * than it adds, and from which a dense one is worth ten times the work.
 */
const COARSE_FROM = 0.4 / 1280;
const DENSE_FROM = 3.5 / 1280;
/** The longest side, in pixels, of the pictures on which flow is measured: in place of tracks, and densely. */
const COARSE_SIDE = 320;
const DENSE_SIDE = 800;
/** A dense field has a vertex at about every fourth of those pixels: a power of two, as the renderer's mesh is. */
const DENSE_SPACING = 4;

/**
 * Adds to each correction what the camera's trajectory cannot explain: parallax and things that move. That remainder
 * is measured toward both adjacent frames, and scaled to the time between each scanline and the rectified moment.
 * The work is done when the frame is drawn, and goes only as far as the evidence shows that it pays.
 *
 * @example
 * pairs.pipe(fitTrajectory(), fitParallax({ flow: denseFlow }), rectify());
 */
export function fitParallax({ flow }: FitParallaxOptions = {}): MonoTypeOperatorFunction<TrajectoryCorrection> {
  return map((correction) =>
    correction.readout.ratio === 0 || correction.weak
      ? correction
      : {
          ...correction,
          get neighbours() {
            return correction.neighbours;
          },
          refine: (signal) => refine(correction, flow, signal),
        },
  );
}

async function refine(
  correction: TrajectoryCorrection,
  flow: AnyFlowEstimator | undefined,
  signal?: AbortSignal,
): Promise<CorrectionWarps> {
  const { frame, warp, clock, readout } = correction;
  const adjacent = correction.neighbours.filter((each) => isAdjacent(each) && (flow ?? each.matches));
  // Scanlines are on average a quarter of the readout from the middle one.
  const parallaxPx = Math.max(0, ...adjacent.map((neighbour) => neighbour.parallaxPx ?? Infinity));
  const isPartlyTracked = adjacent.length > 0 && (await hidesRealThings(frame, signal));
  if (!isPartlyTracked && !((parallaxPx * readout.ratio) / 4 > COARSE_FROM * longerSide(frame))) return correction;

  let loading: Promise<Picture[]> | undefined;
  const load = (): Promise<Picture[]> =>
    (loading ??= Promise.all([frame, ...adjacent.map((each) => each.frame)].map((each) => each.load(signal))));
  const rectifying = tabulateShifts(warp.forward, frame, cameraSpacing(frame, warp));
  const graphics = await findGraphics(frame, signal);
  let sides = adjacent.map((each) => withTrackedRemainder(sideToward(withoutTracksOn(each, graphics), rectifying)));
  if (flow && (isPartlyTracked || adjacent.some(({ matches }) => !matches))) {
    sides = (await measureCoarsely(sides, await load(), flow)).map((side, i) =>
      withoutFlowOn(side, sides[i], graphics),
    );
  }

  // Noise in the tracks differs from one to the next and from side to side, so little of it reaches the drift.
  const coarse = combineDrift(correction, sides);
  const distortion = distortionOf(correction, coarse, rectifying) / longerSide(frame);
  if (!(distortion > COARSE_FROM)) return correction;
  if (!flow || distortion < DENSE_FROM) return driftingWarps(correction, transportDrift(coarse, clock, rectifying));

  sides = (await measureDensely(sides, await load(), flow)).map((side, i) => withoutFlowOn(side, sides[i], graphics));
  const dense = transportDrift(combineDrift(correction, sides), clock, rectifying);
  return { ...driftingWarps(correction, dense), blends: blendsOf(correction, sides) };
}

/** `pictures` are the frame's own, then those of the sides. */
function measureCoarsely(
  sides: readonly Side[],
  pictures: readonly Picture[],
  flow: AnyFlowEstimator,
): Promise<Side[]> {
  const [own, ...others] = pictures.map((picture) => shrinkTo(COARSE_SIDE, picture));
  const spacing = sides[0].cameraFlow.spacing / 2;
  return Promise.all(sides.map((side, i) => withMeasuredRemainder(side, own, others[i], flow, spacing)));
}

function measureDensely(sides: readonly Side[], pictures: readonly Picture[], flow: AnyFlowEstimator): Promise<Side[]> {
  const [own, ...others] = pictures.map((picture) => shrinkTo(DENSE_SIDE, picture));
  const spacing = DENSE_SPACING * 2 ** Math.floor(Math.log2(own.factor));
  return Promise.all(
    sides.map(async (coarse, i) => {
      const side = await withMeasuredRemainder(coarse, own, others[i], flow, spacing);
      return { ...side, mismatch: measureMismatch(side, own, others[i]) };
    }),
  );
}
