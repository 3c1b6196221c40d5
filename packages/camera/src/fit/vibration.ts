import { median } from '@rollstitch/core';
import { NOISE } from '../steps/tracks.ts';
import { fitPaths, type CameraModel, type PathFit, type Stretch } from './fit-path.ts';

/** In half sides: where the usual error is smaller than this, a vibration would not be seen. */
const LEAST_ERROR = NOISE / 2;
/** Vibration is believed if it leaves no more than this share of the error. Parallax, which varies along a scanline too, keeps more. */
const LEFT_SHARE = 0.5;
const ROUNDS = 3;

/** The fit with a vibration, if a calm fit leaves errors that only a vibration explains (Baker et al. 2010). */
export function fitVibration(calm: PathFit, model: CameraModel): PathFit | undefined {
  const error = usualError(calm.stretches);
  if (!(error > LEAST_ERROR) || model.readout.ratio === 0) return undefined;
  const vibrating = fitPaths(calm.stretches, { ...model, vibrates: true }, ROUNDS);
  return usualError(vibrating.stretches) < LEFT_SHARE * error ? vibrating : undefined;
}

function usualError(stretches: readonly Stretch[]): number {
  const tracked = stretches.flat().filter(({ squares }) => squares.length > 0);
  return Math.sqrt(median(tracked.map(({ squares }) => median(squares.subarray(0, 100)))));
}
