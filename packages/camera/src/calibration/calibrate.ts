import type { Lens, Readout, ReadoutDirection, ReadoutEstimate } from '@rollstitch/core';
import { fitPaths, type CameraModel, type Stretch } from '../fit/fit-path.ts';
import { thinLink } from '../fit/link.ts';
import { fitVibration } from '../fit/vibration.ts';
import { opticsOf } from '../flow.ts';
import { findLens } from './lens.ts';
import { descendToReadout, readoutAt, surveyReadouts } from './readout.ts';

/** What stays the same through a clip. */
export interface Calibration {
  readonly readout: ReadoutEstimate;
  readonly lens: Lens;
}

/** What is not to be estimated. */
export interface Given {
  readonly direction?: ReadoutDirection;
  /** Whether the whole lens is given, and not just a focal length. */
  readonly lens: boolean;
}

/** Links in a stretch: enough for a few swings of a hand. */
const STRETCH_LINKS = 16;
/** How many stretches, and tracks of each link, serve for a first look and for the estimates. More are slower, and hardly surer. */
const [FIRST_LOOK, CLOSE_LOOK] = [
  { stretches: 4, tracks: 120 },
  { stretches: 8, tracks: 240 },
];
/** One jolt, or one bad link, may not outweigh steady shaking: a change of velocity counts up to this, in half sides. */
const MOST_JOLT = 0.02;
/** What speed, which shows the lens, counts beside a change of speed, which shows the readout. */
const SPEED_WEIGHT = 0.1;

/** Improves whatever of a calibration is assumed, as far as the shots show it. */
export function calibrate(shots: readonly Stretch[], known: Calibration, given: Given): Calibration {
  const telling = tellingStretches(shots);
  if (telling.length === 0) return known;
  const [first, close] = [FIRST_LOOK, CLOSE_LOOK].map(({ stretches, tracks }) =>
    telling.slice(0, stretches).map((links) => links.map((link) => thinLink(link, tracks))),
  );
  const zooms = telling.some((links) => links.some(({ zoom }) => zoom !== 1));

  const calibrateAs = (vibrates: boolean): Calibration => {
    const lensUnder = (readout: Readout, stretches: readonly Stretch[]): Lens =>
      given.lens ? known.lens : findLens(stretches, { readout, vibrates }, known.lens, zooms);
    const valley =
      known.readout.source === 'assumed' && surveyReadouts(first, modelOf(known, vibrates), given.direction);
    if (!valley) return { readout: known.readout, lens: lensUnder(known.readout, close) };
    const rough = { ...modelOf(known, vibrates), readout: readoutAt(valley) };
    const found = descendToReadout(close, { ...rough, optics: opticsOf(lensUnder(rough.readout, first)) }, valley);
    const isAllowed = found && found.direction === (given.direction ?? found.direction);
    const readout =
      found?.ratio === 0 ? { ...found, direction: known.readout.direction } : isAllowed ? found : known.readout;
    return { readout, lens: lensUnder(readout, close) };
  };
  // A wrong readout also leaves errors along the scanlines, so vibration is looked for under the best.
  const calm = calibrateAs(false);
  return fitVibration(fitPaths(close.slice(0, 1), modelOf(calm), 2), modelOf(calm)) ? calibrateAs(true) : calm;
}

/** What paths are fitted under. */
export function modelOf({ readout, lens }: Calibration, vibrates = false): CameraModel {
  return { optics: opticsOf(lens), readout, vibrates };
}

/** Separate runs of tracked links, those in which the camera shakes most first. */
function tellingStretches(shots: readonly Stretch[]): Stretch[] {
  const stretches = shots.flatMap((links) => {
    const runs: Stretch[number][][] = [[]];
    for (const link of links) {
      if (link.tracks.length === 0 || runs[runs.length - 1].length === STRETCH_LINKS) runs.push([]);
      if (link.tracks.length > 0) runs[runs.length - 1].push(link);
    }
    return runs.filter((run) => run.length > 1);
  });
  return stretches
    .map((stretch) => ({ stretch, shake: shakeOf(stretch) }))
    .sort((a, b) => b.shake - a.shake)
    .map(({ stretch }) => stretch);
}

function shakeOf(links: Stretch): number {
  return links.slice(1).reduce((sum, { velocity: { x, y } }, i) => {
    const jolt = Math.hypot(x - links[i].velocity.x, y - links[i].velocity.y);
    return sum + Math.min(jolt + SPEED_WEIGHT * Math.hypot(x, y), MOST_JOLT);
  }, 0);
}
