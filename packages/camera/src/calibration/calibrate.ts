import type { Lens, Readout, ReadoutDirection, ReadoutEstimate } from '@rollstitch/core';
import { fitPaths, type CameraModel, type Stretch } from '../fit/fit-path.ts';
import { thinLink } from '../fit/link.ts';
import { showsVibration } from '../fit/vibration.ts';
import { opticsOf } from '../flow.ts';
import { findLens } from './lens.ts';
import { descendToReadout, surveyReadouts } from './readout.ts';
import { tellingStretches } from './stretches.ts';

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

/** How many stretches, and tracks of each link, serve for a first look and a close one. More are slower, and hardly surer. */
const LOOKS = {
  calm: [
    { stretches: 4, tracks: 80 },
    { stretches: 8, tracks: 200 },
  ],
  // A vibration has more unknowns, and takes more tracks for each.
  vibrating: [
    { stretches: 1, tracks: 240 },
    { stretches: 3, tracks: 240 },
  ],
};

/** Improves whatever of a calibration is assumed, as far as the shots show it. */
export function calibrate(shots: readonly Stretch[], known: Calibration, given: Given): Calibration {
  const telling = tellingStretches(shots);
  if (telling.length === 0 || (given.lens && known.readout.source !== 'assumed')) return known;
  const looksAt = (vibrates: boolean): Stretch[][] =>
    LOOKS[vibrates ? 'vibrating' : 'calm'].map(({ stretches, tracks }) =>
      telling.slice(0, stretches).map((links) => links.map((link) => thinLink(link, tracks))),
    );

  /** The readout is found through a rough lens, and then the lens under that readout. */
  const calibrateAs = (vibrates: boolean, hint?: Readout): Calibration => {
    const [first, close] = looksAt(vibrates);
    const lensUnder = (readout: Readout, stretches: readonly Stretch[]): Lens =>
      given.lens ? known.lens : findLens(stretches, { readout, vibrates }, known.lens);
    let { readout } = known;
    const start =
      readout.source === 'assumed' && (hint ?? surveyReadouts(first, modelOf(known, vibrates), given.direction));
    const rough = lensUnder(start || readout, first);
    if (start) {
      const found = descendToReadout(close, { optics: opticsOf(rough), readout: start, vibrates });
      if (found?.ratio === 0) readout = { ...found, direction: readout.direction };
      else if (found && found.direction === (given.direction ?? found.direction)) readout = found;
    }
    // What travel hides from the first look, it hides from the close one too.
    const isPromising = rough.source === 'estimated' || rough.distortion.length > 0;
    return { readout, lens: isPromising ? lensUnder(readout, close) : rough };
  };

  // A wrong readout also leaves errors along the scanlines, so vibration is looked for under the best calm one.
  const calm = calibrateAs(false);
  if (!showsVibration(fitPaths(looksAt(true)[0], modelOf(calm), 2), modelOf(calm))) return calm;
  return calibrateAs(true, calm.readout.source === 'estimated' ? calm.readout : undefined);
}

/** What paths are fitted under. */
export function modelOf({ readout, lens }: Calibration, vibrates = false): CameraModel {
  return { optics: opticsOf(lens), readout, vibrates };
}
