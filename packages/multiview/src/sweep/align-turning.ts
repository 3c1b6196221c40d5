import { clamp, type Matrix3, type Point, type ReadoutEstimate, type ReadoutOptions } from '@rollstitch/core';
import { ASSUMED_READOUT_RATIO, resolveReadout } from '@rollstitch/core/internal';
import {
  coveringKnots,
  IDENTITY_MATRIX,
  multiply,
  norm,
  rotationMatrix,
  rotationVector,
  scaled,
  sum,
  transform,
  transpose,
  type Vector3,
} from '@rollstitch/math';
import { layOutTurning } from '../canvas/lay-out.ts';
import { NO_DISTORTION, sensorWarp, USUAL_FOCAL } from '../views/lens.ts';
import { rotationBetween } from '../views/rotation.ts';
import { leading } from '../views/thin.ts';
import { halfDiagonal, type Link } from '../views/view.ts';
import { type Alignment, consecutiveLinks } from './alignment.ts';
import type { Stretch } from './choose-stretch.ts';
import { reachOf, strideOf } from './movement.ts';
import { type Belief, type Beliefs, type CameraFit, refineCamera } from './refine-camera.ts';
import { RotationSpline, SplineSample } from './rotation-spline.ts';
import { readoutFrom, scanOf } from './scan.ts';
import { type Shot, timesOf } from './shots.ts';
import { type Observations, observe } from './track-equations.ts';
import { SCAN_REACH, type TurningCamera, turningView } from './turning-camera.ts';

/** In frame periods. Shake changes direction within a frame. */
const KNOT_SPACING = 0.5;
const TRACK_BUDGET = 9000;
const FEWEST_TRACKS_PER_PAIR = 40;
/** In half diagonals: how far the picture must move before it tells of the lens. */
const TELLING_REACH = 0.2;
/** In radians. */
const ATTITUDE_STEP = 0.02;

/** Fits one rotation spline to a shot, with the focal length, the distortion and, unless it is given, the readout. */
export function alignTurning({ shot, curvature }: Stretch, options: ReadoutOptions): Alignment {
  const { frame } = shot[0];
  const times = timesOf(shot);
  const observed = ({ from, to, matches }: Link): Observations => observe(frame, times[from], times[to], matches);
  const tracks = consecutiveLinks(shot, TRACK_BUDGET, FEWEST_TRACKS_PER_PAIR).map(observed);

  const reach = reachOf(shot.map(strideOf));
  const telling = Math.hypot(reach.x, reach.y) > TELLING_REACH;
  const knownFocal = frame.focalPx === undefined ? undefined : frame.focalPx / halfDiagonal(frame);
  const beliefs = (scanX: Belief, scanY: Belief): Beliefs => [
    { value: Math.log(knownFocal ?? USUAL_FOCAL), spread: knownFocal ? 0.05 : 0.4 },
    { value: 0, spread: telling ? 0.05 : 0 },
    { value: 0, spread: telling ? 0.01 : 0 },
    scanX,
    scanY,
  ];
  const refineWith = (camera: TurningCamera, scan: Point, observations: Observations[], steps: number): CameraFit =>
    refineCamera(
      { ...camera, scan },
      observations,
      beliefs({ value: scan.x, spread: 0 }, { value: scan.y, spread: 0 }),
      steps,
    );

  const focal = knownFocal ?? (telling ? clamp(Math.max(curvature, 0) ** -0.5, 0.8, 4) : USUAL_FOCAL);
  let camera: TurningCamera = { spline: chain(shot, focal), focal, distortion: NO_DISTORTION, scan: { x: 0, y: 0 } };
  let readout: ReadoutEstimate = resolveReadout(options, ASSUMED_READOUT_RATIO);
  if (readout.source === 'assumed') {
    const axis = options.readoutDirection && scanOf({ ratio: 1, direction: options.readoutDirection });
    const open = (along: number | undefined): Belief => ({ value: 0, spread: along === 0 ? 0 : 1 });
    const fit = refineCamera(camera, tracks, beliefs(open(axis?.x), open(axis?.y)), 7);
    camera = fit.camera;
    readout = readoutFrom(fit, options.readoutDirection) ?? readout;
  }

  const alignmentOf = (fitted: TurningCamera): Alignment => ({
    viewOf: (index) => turningView(fitted, shot[index].frame, times[index]),
    readout,
    nearlyCloses: nearlyCloses(fitted),
    tied: (links) => alignmentOf(refineWith(fitted, fitted.scan, [...tracks, ...links.map(observed)], 6).camera),
    layOut: async (views, canvas, signal) => {
      const focalPx = fitted.focal * halfDiagonal(frame);
      return { ...(await layOutTurning(views, attitudesOf(fitted.spline, times), focalPx, canvas, signal)), focalPx };
    },
  });
  return alignmentOf(refineWith(camera, scanOf(readout), tracks, 7).camera);
}

/** The spline that turns at a constant rate from each frame to the next, as if the shutter were global. */
function chain(shot: Shot, focal: number): RotationSpline {
  const times = timesOf(shot);
  const pinhole = { lens: sensorWarp(shot[0].frame).forward, focal };
  let orientation: Matrix3 = IDENTITY_MATRIX;
  let rate: Vector3 = [0, 0, 0];
  const rates = shot.slice(1).map(({ step, elapsed }) => {
    if (step) {
      const turn = rotationVector(rotationBetween(pinhole, pinhole, leading(step.inliers, 30)));
      rate = scaled(transform(orientation, turn), 1 / elapsed);
    }
    orientation = multiply(rotationMatrix(scaled(rate, elapsed)), orientation);
    return rate;
  });

  const knots = coveringKnots(-SCAN_REACH, times[times.length - 1] + SCAN_REACH, KNOT_SPACING);
  let index = 0;
  const turns = Array.from({ length: knots.count - 1 }, (_, i) => {
    const time = knots.start + (i - 0.5) * KNOT_SPACING;
    while (index + 1 < rates.length && times[index + 1] < time) index++;
    return scaled(rates[index], KNOT_SPACING);
  });
  return new RotationSpline(knots, turns);
}

/** The camera's attitudes at even steps of its path, so that where it lingers does not count more. */
function attitudesOf(spline: RotationSpline, times: readonly number[]): Matrix3[] {
  const sample = new SplineSample();
  const attitudes: Matrix3[] = [];
  for (const time of times) {
    spline.sample(time, sample);
    const [attitude, last] = [[...sample.rotation], attitudes.at(-1)];
    if (!last || Math.hypot(...rotationVector(multiply(attitude, transpose(last)))) > ATTITUDE_STEP)
      attitudes.push(attitude);
  }
  return attitudes;
}

/** Whether the turn, with the field of view and a generous error in the focal length, could make a circle. */
function nearlyCloses({ spline, focal }: TurningCamera): boolean {
  const turn = sum(spline.turns);
  return 1.12 * norm(turn) + Math.atan(1 / focal) > 2 * Math.PI;
}
