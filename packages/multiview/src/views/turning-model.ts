import { halfSide, project, sensorWarp, unproject } from '@rollstitch/camera';
import { median, type Frame, type Lens, type Matches, type Matrix3 } from '@rollstitch/core';
import { IDENTITY_MATRIX, multiply, rotationMatrix, transform, transpose } from '@rollstitch/math';
import type { Adjusted, ViewModel } from './adjust.ts';
import { rotationBetween } from './rotation.ts';
import { uprightAxes, type View } from './view.ts';

/** How a camera with a global shutter was held for a frame. */
export interface Pointing {
  readonly frame: Frame;
  /** Turns the upright picture's axes into the scene's. */
  readonly attitude: Matrix3;
  /** The factor on the lens's focal length. */
  readonly zoom: number;
}

/** The view of a camera that turns about its lens. */
export interface TurningView extends View, Pointing {
  /** At the picture's centre. */
  readonly focalPx: number;
}

/** What the adjustment may change of a lens. */
export interface LensFreedom {
  /** How far the focal length may be out, as a share of it. Absent for a calibration, which is kept whole. */
  readonly focalSpread?: number;
  /** What a change of one frame's zoom costs, beside the same error in half sides. Absent if there is none. */
  readonly zoomWeight?: number;
}

/** How far d₁ and d₂ may be from where they start. More lets parallax bend the horizon. */
const DISTORTION_SPREADS = [0.05, 0.015];
/** The standard error, as a share of it, up to which a focal length counts as measured. */
const MEASURED_FOCAL = 0.04;

/** A rotation for each frame and perhaps a zoom, with one focal length and distortion for all. */
export function turningModel(
  starts: readonly Pointing[],
  lens: Lens,
  { focalSpread, zoomWeight }: LensFreedom,
): ViewModel<TurningView> {
  const spreads = focalSpread === undefined ? [] : [focalSpread, ...DISTORTION_SPREADS];
  const [d1 = 0, d2 = 0, ...higher] = lens.distortion;
  return {
    own: starts.map(() => (zoomWeight === undefined ? [0, 0, 0] : [0, 0, 0, 0])),
    shared: spreads.map(() => 0),
    spreads,
    view: (index, [x, y, z, logZoom = 0], [logFocal = 0, change1 = 0, change2 = 0]) => {
      const { frame, attitude, zoom } = starts[index];
      return turningView(
        { frame, attitude: multiply(attitude, rotationMatrix([x, y, z])), zoom: zoom * Math.exp(logZoom) },
        { ...lens, focal: lens.focal * Math.exp(logFocal), distortion: [d1 + change1, d2 + change2, ...higher] },
      );
    },
    // Turning all frames at once changes no error: hold the first.
    prior: (index, [x, y, z, logZoom = 0]) => [...(index === 0 ? [x, y, z] : []), (zoomWeight ?? 0) * logZoom],
  };
}

/** The view through a lens. */
export function turningView({ frame, attitude, zoom }: Pointing, lens: Lens): TurningView {
  const sensor = sensorWarp(frame);
  const toScene = multiply(attitude, uprightAxes(frame));
  const toCamera = transpose(toScene);
  return {
    frame,
    attitude,
    zoom,
    focalPx: lens.focal * zoom * halfSide(frame),
    toRay: (pixel) => transform(toScene, unproject(lens, sensor.forward(pixel), zoom)),
    toPixel: (ray) => sensor.inverse(project(lens, transform(toCamera, ray), zoom)),
  };
}

/** The usual focal length of adjusted views. */
export function focalPxOf(views: readonly TurningView[]): number {
  return median(views.map(({ focalPx }) => focalPx));
}

/** Whether the links determine the focal length of a {@link turningModel}, or it had nothing to find. */
export function showsFocal({ shared, errorOf }: Adjusted<TurningView>): boolean {
  return shared.length === 0 || errorOf(0) < MEASURED_FOCAL;
}

/** The view of a frame whose `matches` from a known view fix its attitude. */
export function viewAfter(known: View, matches: Matches, frame: Frame, lens: Lens, zoom: number): TurningView {
  const { toRay } = turningView({ frame, attitude: IDENTITY_MATRIX, zoom }, lens);
  return turningView({ frame, attitude: rotationBetween(known.toRay, toRay, matches), zoom }, lens);
}
