import { invalidOption, RollstitchError, quantile } from '@rollstitch/core';
import type {
  CameraPath,
  ClipMotion,
  Frame,
  FramePair,
  Lens,
  ReadoutOptions,
  Reporting,
  TimedFrame,
} from '@rollstitch/core';
import { checkRange, resolveReadout } from '@rollstitch/core/internal';
import { calibrate, modelOf, type Calibration } from './calibration/calibrate.ts';
import { asZooming, findZoom } from './calibration/zoom.ts';
import type { CameraModel, Stretch } from './fit/fit-path.ts';
import { linkExposures } from './fit/link.ts';
import { PathBuilder } from './fit/path-builder.ts';
import { measureTracks } from './fit/track-equations.ts';
import { USUAL_LENS } from './lens.ts';
import { halfSide } from './sensor.ts';
import { measureStep, type Step } from './steps/step.ts';
import { findShots, type Exposure, type Shot } from './timeline/exposures.ts';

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
/** Steps that are held and judged together: a minute or so, in 20 MB. A clip's later ones go on from its earlier. */
const BATCH_STEPS = 1800;
/** The share of the tracks that `TimedFrame.parallax` covers. The rest may be mistakes. */
const PARALLAX_SHARE = 0.98;

/** Throws `invalid-option` for options that no footage could satisfy. */
export function checkCameraOptions(options: CameraOptions): void {
  resolveReadout(options, ASSUMED_RATIO);
  checkRange('readoutSeconds', options.readoutSeconds ?? 0, 0, 1);
  const { focal, distortion, centre } = options.lens ?? USUAL_LENS;
  if (!(focal > 0) || ![focal, ...distortion, centre.x, centre.y].every(Number.isFinite)) {
    throw invalidOption('lens', 'a positive focal length and finite coefficients', JSON.stringify(options.lens));
  }
}

/**
 * Finds a clip's timeline, readout, lens and path from the tracks between its consecutive frames.
 * It holds the tracks of a minute or so at a time. Undefined if there is no pair.
 */
export async function estimateClipMotion(
  pairs: AsyncIterable<FramePair> | Iterable<FramePair>,
  options: CameraOptions & Reporting = {},
): Promise<ClipMotion | undefined> {
  checkCameraOptions(options);
  const estimate = new Estimate(options);
  let steps: Step[] = [];
  for await (const pair of pairs) {
    steps.push(measureStep(pair));
    // A cut or a repeat is told by the steps on both its sides, so a batch ends amid plain motion if it can.
    const isPlain = steps.length > BATCH_STEPS && steps.slice(-4).every(({ layers }) => layers.length > 0);
    if (!isPlain && steps.length < 2 * BATCH_STEPS) continue;
    estimate.extend(steps.slice(0, -2), false);
    steps = steps.slice(-2);
  }
  if (steps.length > 0) estimate.extend(steps, true);
  return estimate.motion();
}

/** A clip's motion, batch by batch. */
class Estimate {
  readonly #options: CameraOptions & Reporting;
  readonly #frames: TimedFrame[] = [];
  readonly #paths: CameraPath[] = [];
  /** The last shot's, for the next batch to go on with. */
  #builder = new PathBuilder();
  #calibration: Calibration | undefined;
  readonly #elapsed = { seconds: 0, periods: 0 };
  #period = 0;

  constructor(options: CameraOptions & Reporting) {
    this.#options = options;
  }

  motion(): ClipMotion | undefined {
    return (
      this.#calibration && {
        timeline: { period: this.#period, frames: this.#frames },
        ...this.#calibration,
        shots: this.#paths,
      }
    );
  }

  extend(steps: readonly Step[], isLast: boolean): void {
    const shots = findShots(steps);
    const goesOn = this.#frames.at(-1)?.index === steps[0].from.index;
    this.#measurePeriod(shots);
    const known = this.#calibration ?? this.#assume(steps[0].from);
    const given = {
      direction: this.#options.readoutDirection,
      lens: !!this.#options.lens || known.lens.source === 'estimated',
    };
    let links: Stretch[] = shots.map((shot, s) => linkExposures(shot, s === 0 && goesOn ? this.#builder.endTime : 0));
    this.#calibration = calibrate(links, known, given);
    let fits = shots.map((shot, s) => this.#fit(shot, links[s], s === 0 && goesOn ? this.#builder : new PathBuilder()));

    // A zoom counts from the shot's widest, so it is looked for only in shots that are held whole.
    const isWhole = (s: number): boolean => (s > 0 || !goesOn) && (s + 1 < shots.length || isLast);
    const zoomed = fits.map(({ builder }, s) =>
      isWhole(s) ? findZoom(links[s], builder.build(), this.#model()) : undefined,
    );
    if (zoomed.some(Boolean)) {
      links = links.map((ofShot, s) => zoomed[s] ?? ofShot);
      if (!goesOn) this.#calibration = calibrate(links, { ...this.#calibration, lens: known.lens }, given);
      fits = fits.map((fit, s) => (zoomed[s] || !goesOn ? this.#fit(shots[s], links[s], new PathBuilder()) : fit));
    }

    fits.forEach(({ builder, frames }, s) => {
      const isNew = s > 0 || !goesOn;
      const path = builder.build();
      const shot = this.#paths.length - (isNew ? 0 : 1);
      this.#paths[shot] = zoomed[s]
        ? asZooming(
            path,
            frames.map(({ time }) => time),
          )
        : path;
      for (const frame of frames.slice(isNew ? 0 : 1)) this.#frames.push({ ...frame, shot });
      this.#builder = builder;
    });
    const [done, { frameCount }] = [this.#frames.length, steps[0].from.footage];
    this.#options.onProgress?.({ step: 'fitting', done, total: isLast ? done : Math.max(frameCount, done) });
  }

  #model(): CameraModel {
    return modelOf(this.#calibration as Calibration);
  }

  #fit(shot: Shot, links: Stretch, builder: PathBuilder): { builder: PathBuilder; frames: Omit<TimedFrame, 'shot'>[] } {
    const model = this.#model();
    const timed = (
      { frames, scenery, figures }: Exposure,
      time: number,
      parallax: number,
    ): Omit<TimedFrame, 'shot'>[] =>
      frames.map(({ index }, k) => ({ index, time, repeated: k > 0, tracked: !!scenery, parallax, ...figures }));
    const frames = timed(shot[0], builder.endTime, 0);
    builder.extend(links, model, (link, i, path) => {
      const exposure = shot[i + 1];
      const others = measureTracks(
        { ...link, tracks: exposure.scenery?.others ?? link.tracks },
        path,
        model.optics,
        model.readout,
      );
      frames.push(
        ...timed(
          exposure,
          link.endTime,
          Math.sqrt(quantile([...link.squares, ...others.squares], PARALLAX_SHARE)) || 0,
        ),
      );
    });
    return { builder, frames };
  }

  #measurePeriod(shots: readonly Shot[]): void {
    for (const shot of shots) {
      this.#elapsed.seconds += Math.max(shot[shot.length - 1].frames[0].time - shot[0].frames[0].time, 0);
      this.#elapsed.periods += shot.reduce((sum, { elapsed }) => sum + elapsed, 0);
    }
    this.#period = this.#elapsed.seconds / this.#elapsed.periods || shots[0][0].frames[0].footage.framePeriod;
  }

  #assume(frame: Frame): Calibration {
    const { readoutSeconds, readoutRatio, readoutDirection, lens } = this.#options;
    if (readoutRatio === undefined && (readoutSeconds ?? 0) > this.#period + ROUNDING_SECONDS) {
      throw new RollstitchError(
        'invalid-option',
        `A \`readoutSeconds\` of ${Number((1000 * (readoutSeconds ?? 0)).toFixed(2))} ms is longer than the ` +
          `${(1000 * this.#period).toFixed(1)} ms between the frames of ${frame.footage.name}. ` +
          'Give the figure for this recording mode, or leave it out to have it estimated.',
      );
    }
    const ratio =
      readoutRatio ?? (readoutSeconds === undefined ? undefined : Math.min(readoutSeconds / this.#period, 1));
    const stated: Lens | undefined =
      frame.focalPx === undefined
        ? undefined
        : { ...USUAL_LENS, focal: frame.focalPx / halfSide(frame), source: 'given' };
    return {
      readout: resolveReadout({ readoutRatio: ratio, readoutDirection }, ASSUMED_RATIO),
      lens: lens ?? stated ?? USUAL_LENS,
    };
  }
}
