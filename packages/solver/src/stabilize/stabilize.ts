import { composeWarps, createStage, followCorrection } from '@rollstitch/core';
import type { Correction, PairMatcher, Reporting, TrajectoryCorrection } from '@rollstitch/core';
import { checkRange } from '@rollstitch/core/internal';
import { mergeMap, pipe, toArray, type OperatorFunction } from 'rxjs';
import { followSmoothly } from './follow.ts';
import { changesToMiddle, holdStill, zoomWarp } from './lock.ts';
import { largestCrop } from './room.ts';
import { changeWarp, takesOf, type Plan, type Take } from './take.ts';

/** Options of {@link stabilize}. */
export interface StabilizeOptions extends Reporting {
  /** From 0, which changes nothing, to 1, which irons out motion with periods up to six seconds. Default 0.5. */
  readonly strength?: number;
  /** Holds the view as from a tripod, instead. Where the camera turns too far for that, it warns and follows slowly. */
  readonly lock?: boolean;
  /** The most that the picture may be magnified to hide its moving edges, from 1 to 2. Default 1.15, or 1.5 with `lock`. */
  readonly maxZoom?: number;
  /** Whether edges may show where a neighbouring frame saw them, for `rectify` to fill. It crops less. Default false. */
  readonly fillBorders?: boolean;
  /** Ties a locked view to its first frame. Without one, the small errors of the camera's path add up to a drift. */
  readonly match?: PairMatcher;
}

/** The period of the motion that is halved at full strength, and where a lock cannot hold. */
const [LONGEST_PERIOD_SECONDS, SLOWEST_PERIOD_SECONDS] = [6, 8];
/** A lock is tried if the summed path, which drifts, leaves this share of the crop that it needs. */
const DRIFT_ALLOWANCE = 0.75;

/**
 * Steadies the camera by moving each frame onto a smooth path, planned within the crop. The move joins the rectifying
 * warp, so the picture is still resampled once. Each shot gets one zoom, which its corrections give as `zoom`.
 *
 * @example
 * frames.pipe(trackCorners(), fitTrajectory(), stabilize({ strength: 0.8, fillBorders: true }), rectify());
 */
export function stabilize(options: StabilizeOptions = {}): OperatorFunction<TrajectoryCorrection, Correction> {
  const { strength = 0.5, lock = false, maxZoom = lock ? 1.5 : 1.15, fillBorders = false } = options;
  checkRange('strength', strength, 0, 1);
  checkRange('maxZoom', maxZoom, 1, 2);
  if (!lock) {
    const follow = (take: Take): Correction[] =>
      carryOut(take, followSmoothly(take, strength * LONGEST_PERIOD_SECONDS, strength > 0 ? maxZoom : 1, fillBorders));
    return pipe(
      toArray(),
      mergeMap((corrections) => takesOf(corrections).flatMap(follow)),
    );
  }
  return createStage(async function* (input, signal) {
    const corrections: TrajectoryCorrection[] = [];
    for await (const correction of input) corrections.push(correction);
    for (const take of takesOf(corrections)) {
      let changes = changesToMiddle(take);
      if (largestCrop(take, changes, fillBorders) >= DRIFT_ALLOWANCE / maxZoom) {
        changes = await holdStill(take, options.match, signal);
      }
      const zoom = 1 / Math.max(largestCrop(take, changes, fillBorders), 0);
      if (zoom > maxZoom) options.onWarning?.(tooFarWarning(take, zoom, maxZoom));
      yield* carryOut(
        take,
        zoom > maxZoom ? followSmoothly(take, SLOWEST_PERIOD_SECONDS, maxZoom, fillBorders) : { changes, zoom },
      );
    }
  });
}

function carryOut(take: Take, { changes, zoom }: Plan): Correction[] {
  return take.views.flatMap((view, i) => {
    const steadying = composeWarps(changeWarp(take, view, changes[i]), zoomWarp(take.sensor, zoom));
    return view.corrections.map((correction) => Object.assign(followCorrection(correction, steadying), { zoom }));
  });
}

function tooFarWarning({ views }: Take, zoom: number, maxZoom: number): string {
  const remedy = zoom <= 2 ? `Give a \`maxZoom\` of ${(Math.ceil(100 * zoom) / 100).toFixed(2)}, or take` : 'Take';
  return (
    `From ${views[0].corrections[0].frame.name} on, the camera turns too far to lock the view within a zoom of ${maxZoom}, ` +
    `so it is followed slowly instead. ${remedy} a shorter part.`
  );
}
