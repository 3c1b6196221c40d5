import { clamp, type Readout } from '@rollstitch/core';
import { coveringKnots } from '@rollstitch/math';
import { fitPath, KNOTS_PER_FRAME } from './fit-path.ts';
import { linkExposures } from './links.ts';
import type { Shot } from './shots.ts';
import { POSE_SIZE, type SplinePath } from './spline-path.ts';

/** Exposures from the start of one window to the start of the next. */
const WINDOW_STEP = 120;
/** Exposures that neighbouring windows share. The fade from one to the other takes the middle half. */
const WINDOW_OVERLAP = 24;
const MAX_TRACKS = 500;
const ROUNDS = 5;

/** The path of a whole shot, fitted in overlapping windows so that the work space does not grow with its length. */
export function fitShotPath(shot: Shot, readout: Readout, onFitted?: (exposures: number) => void): SplinePath {
  const knots = coveringKnots(0, shot[shot.length - 1].time + 1, 1 / KNOTS_PER_FRAME);
  // Each window has its own origin, so it is the steps between control points that are faded together.
  const steps = new Float64Array(POSE_SIZE * knots.count);
  for (let first = 0, end = 1; end < shot.length; first += WINDOW_STEP) {
    end = Math.min(first + WINDOW_STEP + WINDOW_OVERLAP, shot.length);
    const links = linkExposures(shot.slice(first, end), MAX_TRACKS);
    const { path } = fitPath(links, shot[0].frames[0], readout, ROUNDS);
    const offset = Math.round(path.knots.start * KNOTS_PER_FRAME);
    const fadeStart = first === 0 ? -1 : shot[first + WINDOW_OVERLAP / 4].time;
    const fadeEnd = first === 0 ? 0 : shot[first + (3 * WINDOW_OVERLAP) / 4].time;
    for (let control = 1; control < Math.min(path.knots.count, knots.count - offset); control++) {
      const share = clamp(((offset + control) / KNOTS_PER_FRAME - fadeStart) / (fadeEnd - fadeStart), 0, 1);
      for (let i = POSE_SIZE * control; i < POSE_SIZE * (control + 1); i++) {
        const at = POSE_SIZE * offset + i;
        steps[at] += share * (path.controls[i] - path.controls[i - POSE_SIZE] - steps[at]);
      }
    }
    onFitted?.(end);
  }
  for (let i = POSE_SIZE; i < steps.length; i++) steps[i] += steps[i - POSE_SIZE];
  return { knots, controls: steps };
}
