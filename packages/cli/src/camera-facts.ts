import { halfSide, unproject, zoomAt } from '@rollstitch/camera';
import type { ClipMotion, Lens, Spline } from '@rollstitch/core';
import type { ClipAnalysis } from '@rollstitch/pipeline';

/** What `analyze` tells of the camera beside its readout. What the footage does not show is left out. */
export interface CameraFacts {
  readonly lensSource: Lens['source'];
  /** At the picture's centre, and at the widest of a zoom. */
  readonly focalPx?: number;
  readonly focalUncertaintyPx?: number;
  /** Along the longer side. */
  readonly fieldOfViewDegrees?: number;
  /** By how much the lens draws the end of the longer side inwards from where a pinhole puts it. */
  readonly barrel: number;
  /** The largest magnification within a shot. */
  readonly zoom?: number;
  /** The root mean square of the shift, and the strongest frequency. */
  readonly vibration?: { readonly px: number; readonly hertz: number };
  /** The frames a second at which the clip was taken, where it has been converted to another rate. */
  readonly takenFrameRate?: number;
}

/** A frame rate that differs by less than this share is the same, rounded otherwise. */
const RATE_TOLERANCE = 0.02;
/** The control points in which the strongest frequency is sought. */
const SPECTRUM_POINTS = 1024;
const FISHEYE_BARREL = 0.2;

/** Sums up a clip's motion. */
export function cameraFacts({ motion, picture, footage }: ClipAnalysis): CameraFacts {
  const { lens, timeline, shots } = motion;
  const unit = halfSide(picture);
  const depth = unproject(lens, { x: lens.centre.x + 1, y: lens.centre.y })[2];
  const zooms = timeline.frames.flatMap(({ shot, time }) => (shots[shot].zooms ? zoomAt(shots[shot], time) : []));
  const isRetimed = footage.kind === 'video' && Math.abs(timeline.period / footage.framePeriod - 1) > RATE_TOLERANCE;
  return {
    lensSource: lens.source,
    ...(lens.source !== 'assumed' && {
      focalPx: lens.focal * unit,
      focalUncertaintyPx: lens.uncertainty && lens.uncertainty * lens.focal * unit,
      fieldOfViewDegrees: (Math.atan2(1, depth) * 360) / Math.PI,
    }),
    barrel: 1 - depth / lens.focal,
    zoom: zooms.length > 0 ? zooms.reduce((a, b) => Math.max(a, b)) : undefined,
    vibration: vibrationOf(motion, unit),
    takenFrameRate: isRetimed ? 1 / timeline.period : undefined,
  };
}

/** The same as rows of text, empty where there is nothing to say. */
export function describeCamera(facts: CameraFacts): Record<string, string> {
  const {
    lensSource,
    focalPx,
    focalUncertaintyPx,
    fieldOfViewDegrees = 0,
    barrel,
    zoom,
    vibration,
    takenFrameRate,
  } = facts;
  const error = focalUncertaintyPx ? ` ± ${Math.ceil(focalUncertaintyPx)}` : '';
  const percent = Math.round(100 * Math.abs(barrel));
  const shape =
    barrel > FISHEYE_BARREL ? 'fisheye' : percent ? `${percent}% ${barrel > 0 ? 'barrel' : 'pincushion'}` : '';
  const lens = focalPx
    ? [
        `focal length ${focalPx.toFixed(0)}${error} px`,
        `${fieldOfViewDegrees.toFixed(0)}° along the longer side`,
        shape,
        lensSource,
      ]
    : [shape, 'assumed: the footage does not show the focal length'];
  return {
    Lens: lens.filter(Boolean).join(', '),
    Zoom: zoom ? `up to ${zoom.toFixed(2)}×` : '',
    Vibration: vibration ? `${vibration.px.toFixed(2)} px, strongest near ${vibration.hertz.toFixed(0)} Hz` : '',
    'Frame rate': takenFrameRate ? `changed: taken at ${Number(takenFrameRate.toFixed(1))} a second` : '',
  };
}

function vibrationOf({ shots, timeline }: ClipMotion, unit: number): CameraFacts['vibration'] {
  const splines = shots.flatMap(({ vibration }) => vibration ?? []);
  if (splines.length === 0) return undefined;
  const longest = splines.reduce((a, b) => (b.count > a.count ? b : a));
  const axes = [0, 1].map((axis) => valuesAtKnots(longest, axis));
  const px = unit * Math.sqrt(axes.flat().reduce((sum, value) => sum + value * value, 0) / axes[0].length);

  const start = Math.max(0, (axes[0].length - SPECTRUM_POINTS) >> 1);
  const excerpts = axes.map((values) => values.slice(start, start + SPECTRUM_POINTS));
  // Twice as fine as the excerpt resolves, so that no peak falls between two.
  const cyclesPerKnot = excerpts[0].map((_, i) => (i + 1) / (2 * excerpts[0].length));
  const powers = cyclesPerKnot.map((cycles) => powerAt(excerpts[0], cycles) + powerAt(excerpts[1], cycles));
  return { px, hertz: cyclesPerKnot[powers.indexOf(Math.max(...powers))] / (longest.spacing * timeline.period) };
}

function valuesAtKnots({ controls, count }: Spline, axis: number): number[] {
  const at = (point: number): number => controls[3 * point + axis];
  return Array.from({ length: count - 2 }, (_, i) => (at(i) + 4 * at(i + 1) + at(i + 2)) / 6);
}

/** One term of the periodogram. */
function powerAt(values: readonly number[], cyclesPerValue: number): number {
  const along = (wave: (angle: number) => number): number =>
    values.reduce((sum, value, i) => sum + value * wave(2 * Math.PI * cyclesPerValue * i), 0);
  return along(Math.cos) ** 2 + along(Math.sin) ** 2;
}
