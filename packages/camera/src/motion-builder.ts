import type { CameraPath, ClipMotion, TimedFrame } from '@rollstitch/core';
import { calibrate, modelOf, type Calibration } from './calibration/calibrate.ts';
import { asZooming, findZoom } from './calibration/zoom.ts';
import type { Stretch } from './fit/fit-path.ts';
import { fitShot, type ShotFit } from './fit/fit-shot.ts';
import { linkExposures } from './fit/link.ts';
import { PathBuilder } from './fit/path-builder.ts';
import { assumeCalibration, type CameraOptions } from './options.ts';
import type { Step } from './steps/step.ts';
import { NOISE } from './steps/tracks.ts';
import { findShots, type Shot } from './timeline/exposures.ts';

/** In half sides a frame. The path of a slower camera hardly depends on its lens. */
const LENS_BOUND_SPEED = 4 * NOISE;

/** A clip's motion, batch of steps by batch. */
export class MotionBuilder {
  readonly #options: CameraOptions;
  readonly #frames: TimedFrame[] = [];
  readonly #paths: CameraPath[] = [];
  /** The last shot's, for the next batch to go on with. */
  #open = new PathBuilder();
  #calibration: Calibration | undefined;
  /** A path is fitted through the lens, so once the camera has moved, later batches keep that lens. */
  #keepsLens: boolean;
  #seconds = 0;
  #periods = 0;

  constructor(options: CameraOptions) {
    this.#options = options;
    this.#keepsLens = !!options.lens;
  }

  /** Takes the steps that follow those so far, and gives the motion up to their end. */
  extend(steps: readonly Step[], isLast: boolean): ClipMotion {
    const [{ from }] = steps;
    const shots = findShots(steps);
    const period = this.#measurePeriod(shots) || from.footage.framePeriod;
    const goesOn = shots.map((_, s) => s === 0 && this.#frames.at(-1)?.index === from.index);
    const known = this.#calibration ?? assumeCalibration(this.#options, from, period);
    const given = { direction: this.#options.readoutDirection, lens: this.#keepsLens };

    const links: Stretch[] = shots.map((shot, s) => linkExposures(shot, goesOn[s] ? this.#open.endTime : 0));
    let calibration = calibrate(links, known, given);
    const fit = (s: number): ShotFit =>
      fitShot(shots[s], links[s], modelOf(calibration), goesOn[s] ? this.#open : new PathBuilder());
    let fits = shots.map((_, s) => fit(s));

    // A zoom counts from its shot's widest, so it is looked for only in shots that are held whole.
    const zooms = fits.map(({ path }, s) => {
      const zoomed = !goesOn[s] && (isLast || s + 1 < shots.length) && findZoom(links[s], path, modelOf(calibration));
      if (zoomed) links[s] = zoomed;
      return !!zoomed;
    });
    if (zooms.includes(true)) {
      const refitsLens = !given.lens && !goesOn[0];
      if (refitsLens) calibration = calibrate(links, { ...calibration, lens: known.lens }, given);
      fits = fits.map((first, s) => (refitsLens || zooms[s] ? fit(s) : first));
    }

    fits.forEach(({ builder, path, frames }, s) => {
      if (goesOn[s]) this.#paths.pop();
      const shot = this.#paths.push(zooms[s] ? asZooming(path, links[s]) : path) - 1;
      for (const frame of frames.slice(goesOn[s] ? 1 : 0)) this.#frames.push({ ...frame, shot });
      this.#open = builder;
    });
    this.#calibration = calibration;
    this.#keepsLens ||= links.flat().some(({ velocity: { x, y } }) => Math.hypot(x, y) > LENS_BOUND_SPEED);
    return { timeline: { period, frames: this.#frames }, ...calibration, shots: this.#paths };
  }

  /** The seconds in a period of the sensor, over all shots so far. NaN while they have no length. */
  #measurePeriod(shots: readonly Shot[]): number {
    for (const shot of shots) {
      this.#seconds += Math.max(shot[shot.length - 1].frames[0].time - shot[0].frames[0].time, 0);
      this.#periods += shot.reduce((sum, { elapsed }) => sum + elapsed, 0);
    }
    return this.#seconds / this.#periods;
  }
}
