import { sensorWarp } from '@rollstitch/camera';
import {
  composeWarps,
  homographyWarp,
  IDENTITY_WARP,
  invertWarp,
  longerSide,
  Matches,
  scanClock,
} from '@rollstitch/core';
import type { MotionModel, Point, PointMap, RectifyingMotion, Warp } from '@rollstitch/core';
import { invertMap, resolveReadout } from '@rollstitch/core/internal';
import { Dlt, minimise } from '@rollstitch/math';
import { PAPER_READOUT_RATIO, type RollingShutterOptions } from '../differential-models.ts';
import { solveFourPoint } from '../gs-disc.ts';
import { robustModel } from '../robust-fit.ts';
import { rsHomographyProblem, scanlineOf, transfer, type RsHomography, type Scanlines } from './rs-homography.ts';
import { fitTurningCamera, turnBack, type TurningCamera } from './turning-camera.ts';

/** Steps in each of RANSAC's refinements. */
const ITERATIONS = 3;
/** The turning camera has ten unknowns, so more matches only cost time. */
const MOST_TURNING_MATCHES = 200;

/**
 * The discrete rolling-shutter homography of Lao and Ait-Aider, "Rolling shutter homography and its applications".
 * It grows from a global shutter's 4-point samples as RANSAC refines them, and rectifies as a camera that turns.
 *
 * @example
 * pairs.pipe(estimateMotion(rsDisc({ readoutRatio: 0.8 })), correctPairs());
 */
export function rsDisc(options: Omit<RollingShutterOptions, 'refine'> = {}): MotionModel<RectifyingMotion> {
  const readout = resolveReadout(options, PAPER_READOUT_RATIO);
  return robustModel<RsHomography, RectifyingMotion>({ ...options, refine: true }, ({ from, to, matches }) => {
    const sensors = [from, to].map(({ width, height }) => sensorWarp({ width, height, pixelAspect: 1 }));
    const [first, second] = [from, to].map((size): Point => {
      const { perX, perY } = scanClock({ ...readout, ratio: 1 }, size);
      return { x: (perX * longerSide(size)) / 2, y: (perY * longerSide(size)) / 2 };
    });
    const scanlines: Scanlines = [first, second];
    const coordinates = onSensors(matches, sensors);
    const dlt = new Dlt({ coordinates });
    return {
      sampleSize: 4,
      propose: (sample) =>
        solveFourPoint(dlt, sample).map((h) => {
          const homography = dlt.denormalise(h);
          const length = Math.hypot(...homography) / Math.sqrt(3);
          return Float64Array.from({ length: 27 }, (_, i) => (homography[i] ?? 0) / length);
        }),
      measure: (model, indices, squaredErrors) =>
        indices.forEach((index, i) => {
          const { x, y } = transfer(model, scanlines, { x: coordinates[4 * index], y: coordinates[4 * index + 1] });
          squaredErrors[i] =
            ((x - coordinates[4 * index + 2]) ** 2 + (y - coordinates[4 * index + 3]) ** 2) * (longerSide(to) / 2) ** 2;
        }),
      refine: (model, inliers) => minimise(rsHomographyProblem(coordinates, scanlines, inliers), model, ITERATIONS),
      toMotion: (model, inliers) => {
        const forward: PointMap = (point) => transfer(model, scanlines, point);
        const guess = homographyWarp([...model.subarray(0, 9)]).inverse;
        const few = inliers.filter((_, i) => i % Math.ceil(inliers.length / MOST_TURNING_MATCHES) === 0);
        let camera: TurningCamera | undefined;
        return {
          readout,
          warp: inPixels(forward, guess, sensors[0], sensors[1]),
          rectifyingWarp: (frame, reference) => {
            if (readout.ratio === 0) return IDENTITY_WARP;
            const { velocities, focal } = (camera ??= fitTurningCamera(
              new Matches(onSensors(few, sensors)),
              scanlines,
              readout.ratio,
            ));
            const i = frame === 'from' ? 0 : 1;
            const target = reference === 'first' ? -0.5 : 0;
            const rectify: PointMap = (point) =>
              turnBack(point, velocities[i], focal, scanlineOf(scanlines[i], point) - target);
            return inPixels(rectify, (point) => point, sensors[i], sensors[i]);
          },
        };
      },
    };
  });
}

function onSensors(matches: Matches, [first, second]: readonly Warp[]): Float64Array {
  return Float64Array.from(
    [...matches].flatMap(({ x1, y1, x2, y2 }) => {
      const [start, end] = [first.forward({ x: x1, y: y1 }), second.forward({ x: x2, y: y2 })];
      return [start.x, start.y, end.x, end.y];
    }),
  );
}

/** A map between half sides as a warp between pixels. `guess` is roughly its inverse. */
function inPixels(map: PointMap, guess: PointMap, first: Warp, second: Warp): Warp {
  const { forward, inverse } = composeWarps(first, { forward: map, inverse: guess }, invertWarp(second));
  return { forward, inverse: invertMap(forward, inverse) };
}
