import {
  invalidOption,
  RollstitchError,
  type ClipMotion,
  type Frame,
  type Lens,
  type ReadoutOptions,
} from '@rollstitch/core';
import { checkRange, resolveReadout } from '@rollstitch/core/internal';
import type { Calibration } from './calibration/calibrate.ts';
import { USUAL_LENS } from './lens.ts';
import { halfSide } from './sensor.ts';

/** What the caller knows of the camera. */
export interface CameraOptions extends ReadoutOptions {
  /** The readout as a time, instead of `readoutRatio`. Unlike a ratio, it holds when the frame rate was changed. */
  readonly readoutSeconds?: number;
  /** A calibration. Left out, the lens is estimated. */
  readonly lens?: Lens;
}

/** What the stages that work from a clip's motion are told. */
export interface MotionOptions extends CameraOptions {
  /** The clip's motion, from an earlier estimate. It replaces the other options, and the tracks. */
  readonly motion?: ClipMotion;
}

/** The ratio that is assumed when the footage cannot tell: it is never wrong by more than half. */
const ASSUMED_RATIO = 0.5;
/** Lets a rounded figure, 17 ms at 60 frames a second, stand for a readout that takes the whole period. */
const ROUNDING_SECONDS = 0.0005;

/** Throws `invalid-option` for options that no footage could satisfy. */
export function checkCameraOptions(options: CameraOptions): void {
  resolveReadout(options, ASSUMED_RATIO);
  checkRange('readoutSeconds', options.readoutSeconds ?? 0, 0, 1);
  const { focal, distortion, centre } = options.lens ?? USUAL_LENS;
  if (!(focal > 0) || ![focal, ...distortion, centre.x, centre.y].every(Number.isFinite)) {
    throw invalidOption('lens', 'a positive focal length and finite coefficients', JSON.stringify(options.lens));
  }
}

/** The calibration before any track is seen: what the options give, what the file states, and else the usual. */
export function assumeCalibration(options: CameraOptions, frame: Frame, period: number): Calibration {
  const { readoutSeconds, readoutDirection, lens } = options;
  const readoutRatio = options.readoutRatio ?? (readoutSeconds && ratioOf(readoutSeconds, period, frame));
  const stated = frame.focalPx && { focal: frame.focalPx / halfSide(frame), source: 'given' as const };
  return {
    readout: resolveReadout({ readoutRatio, readoutDirection }, ASSUMED_RATIO),
    lens: lens ?? { ...USUAL_LENS, ...stated },
  };
}

function ratioOf(seconds: number, period: number, { footage }: Frame): number {
  if (seconds <= period + ROUNDING_SECONDS) return Math.min(seconds / period, 1);
  throw new RollstitchError(
    'invalid-option',
    `A \`readoutSeconds\` of ${Number((1000 * seconds).toFixed(2))} ms is longer than the ` +
      `${(1000 * period).toFixed(1)} ms between the frames of ${footage.name}. ` +
      'Give the figure for this recording mode, or leave it out to have it estimated.',
  );
}
