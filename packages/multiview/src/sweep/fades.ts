import type { Sweep } from './moments.ts';

/** A sweep that ends darker than this share of what it soon reaches is fading. No change of exposure goes so far. */
const FADED_SHARE = 0.4;
const LONGEST_FADE_SECONDS = 3;
/** A fade is over once a frame brightens by less than this share of the fade's mean rate. */
const LEVELLING_SHARE = 0.25;
/** Frames of a fade that have this share of its full brightness are good enough to draw. */
const USABLE_SHARE = 0.9;

/** The indices of the frames in which a sweep fades in from black or out to it. They align, but would draw dark. */
export function fadingFrames(sweep: Sweep): number[] {
  return [...fadeIn(sweep), ...fadeIn(sweep.toReversed())].map(({ frame }) => frame.index);
}

function fadeIn(sweep: Sweep): Sweep {
  // The first frame of a clip has no figure.
  const first = sweep[0].timed.brightness === undefined ? 1 : 0;
  const levels = sweep
    .filter(({ frame }) => Math.abs(frame.time - sweep[0].frame.time) <= LONGEST_FADE_SECONDS)
    .slice(first)
    .map(({ timed }) => timed.brightness ?? NaN);
  // Over two frames, since one may repeat.
  const risesAfter = (i: number): boolean =>
    (levels[i + 2] - levels[i]) / 2 > (LEVELLING_SHARE * (levels[i] - levels[0])) / Math.max(i, 1);
  let top = 0;
  while (risesAfter(top)) top++;
  if (!(levels[0] < FADED_SHARE * levels[top])) return [];
  return sweep.slice(0, first + levels.findIndex((level) => level >= USABLE_SHARE * levels[top]));
}
