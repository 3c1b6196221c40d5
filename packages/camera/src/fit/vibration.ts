import { median } from '@rollstitch/core';
import { NOISE } from '../steps/tracks.ts';
import { fitPaths, type CameraModel, type PathFit, type Stretch } from './fit-path.ts';
import { thinLink } from './link.ts';

/** In half sides: where the usual error is smaller than this, a vibration would not be seen. */
const LEAST_ERROR = NOISE / 2;
/** Vibration is believed if it leaves no more than this share of the error. Parallax varies along a scanline too. */
const LEFT_SHARE = 0.4;
/** How many links, and tracks of each, are tried before the whole is fitted again. */
const PROBE = { links: 10, tracks: 200, rounds: 2 };
/** Its tones are learnt from round to round. Fewer leave those near a multiple of the frame rate half found. */
export const VIBRATING_ROUNDS = 6;

/** Whether a calm fit of one stretch leaves errors that only a vibration explains (Baker et al. 2010). */
export function showsVibration({ stretches: [links] }: PathFit, model: CameraModel): boolean {
  if (model.readout.ratio === 0) return false;
  const errors = links.map((link) => usualError([link]));
  const sums = errors.map((_, i) => errors.slice(i, i + PROBE.links).reduce((sum, error) => sum + (error || 0), 0));
  const worst = sums.indexOf(Math.max(...sums));
  const probe = links.slice(worst, worst + PROBE.links).map((link) => thinLink(link, PROBE.tracks));
  const error = usualError(probe);
  if (!(error > LEAST_ERROR) || probe.length < 2) return false;
  const [vibrating] = fitPaths([probe], { ...model, vibrates: true }, PROBE.rounds).stretches;
  return usualError(vibrating) < LEFT_SHARE * error;
}

function usualError(links: Stretch): number {
  const tracked = links.filter(({ squares }) => squares.length > 0);
  return Math.sqrt(median(tracked.map(({ squares }) => median(squares.subarray(0, 100)))));
}
