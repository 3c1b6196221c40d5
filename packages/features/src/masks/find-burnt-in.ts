import { shrink, toGrey, type Frame, type FramePair, type GreyPicture } from '@rollstitch/core';
import { defer, finalize, map, type OperatorFunction } from 'rxjs';
import { shows } from './graphic.ts';
import { Lookout } from './lookout.ts';
import { HIDDEN, NO_MASK, resizeMask } from './mask.ts';
import { sampleStep, scanFactor, scanForGraphics } from './scan.ts';
import type { Sighting } from './sightings.ts';

/** A graphic is looked for this long before it was first told from the scenery, since the camera may have been at rest. */
const LOOK_BACK_SECONDS = 60;
/** Enough for the frames on both sides of a change of subtitle, with and without a given mask. */
const KEPT_MASKS = 4;

/** Graphics painted over a mask. */
interface Painted {
  readonly base: GreyPicture;
  readonly shown: readonly Sighting[];
  readonly mask: GreyPicture;
}

/**
 * Runs a stage that pairs up consecutive frames, and gives the frames of its pairs `burntIn` and `mask` for the text
 * and logos that stay put while the scenery moves. Both wait until that stage has ended. Only a clip in which the
 * stage's own pictures show signs of a graphic is read once more.
 *
 * @example
 * readFrames('edited.mp4').pipe(findBurntIn(trackCorners()));
 */
export function findBurntIn<Pair extends FramePair>(
  pair: OperatorFunction<Frame, Pair>,
): OperatorFunction<Frame, Pair> {
  return (input) =>
    defer(() => {
      let end: () => void;
      const clip = new BurntInClip(new Promise((resolve) => (end = resolve)));
      let last: Frame | undefined;
      const mark = (frame: Frame): Frame => (last = last?.index === frame.index ? last : clip.mark(frame));
      return input.pipe(
        map((frame) => clip.watch(frame)),
        pair,
        map((value) => ({ ...value, from: mark(value.from), to: mark(value.to) })),
        finalize(() => end()),
      );
    });
}

/** The graphics of one clip, found when a frame first asks for them. */
class BurntInClip {
  readonly #ended: Promise<void>;
  readonly #frames: Frame[] = [];
  readonly #lookout = new Lookout();
  #sightings?: Promise<Sighting[]>;
  /** Frames that show the same graphics share one picture. */
  #painted: Painted[] = [];

  constructor(ended: Promise<void>) {
    this.#ended = ended;
  }

  watch(frame: Frame): Frame {
    if (!this.#fits(frame)) return frame;
    this.#frames.push(frame);
    return this.#lookout.watch(frame);
  }

  mark(frame: Frame): Frame {
    if (!this.#fits(frame)) return frame;
    const mask = async (signal?: AbortSignal): Promise<GreyPicture> => {
      const given = (await frame.mask?.(signal)) ?? NO_MASK;
      return (await this.#paint(frame, given, signal)) ?? given;
    };
    return { ...frame, mask, burntIn: (signal) => this.#paint(frame, NO_MASK, signal) };
  }

  #fits({ width, height }: Frame): boolean {
    const [first] = this.#frames;
    return !first || (first.width === width && first.height === height);
  }

  /** A frame's graphics painted over a mask, if it has any. */
  async #paint(frame: Frame, base: GreyPicture, signal?: AbortSignal): Promise<GreyPicture | undefined> {
    const shown = await this.#shownIn(frame, signal);
    if (shown.length === 0) return undefined;
    const isSame = (other: Painted): boolean =>
      other.base === base && other.shown.length === shown.length && other.shown.every((each, i) => each === shown[i]);
    const painted = this.#painted.find(isSame) ?? { base, shown, mask: paint(shown, resizeMask(base, frame)) };
    this.#painted = [painted, ...this.#painted.filter((other) => other !== painted)].slice(0, KEPT_MASKS);
    return painted.mask;
  }

  async #shownIn(frame: Frame, signal?: AbortSignal): Promise<Sighting[]> {
    await this.#ended;
    await this.#lookout.catchUp(this.#frames);
    if (!this.#lookout.isAlert) return [];
    const sightings = await this.#scan(signal);
    const [before, after] = [LOOK_BACK_SECONDS / frame.footage.framePeriod, sampleStep(frame)];
    const near = sightings.filter(({ first, last }) => frame.index >= first - before && frame.index <= last + after);
    const spans = ({ first, last }: Sighting): boolean => frame.index >= first && frame.index <= last;
    if (near.every(spans)) return near;
    const picture = shrink(toGrey(await frame.load(signal)), scanFactor(frame));
    return near.filter((sighting) => spans(sighting) || shows(picture, sighting.signature));
  }

  /** One scan serves all callers. If the one who started it gives up, the next starts it again. */
  async #scan(signal?: AbortSignal): Promise<Sighting[]> {
    const isOwn = !this.#sightings;
    const scan = (this.#sightings ??= scanForGraphics(this.#frames, signal));
    try {
      return await scan;
    } catch (error) {
      if (this.#sightings === scan) this.#sightings = undefined;
      if (isOwn) throw error;
      return this.#scan(signal);
    }
  }
}

function paint(graphics: readonly Sighting[], mask: GreyPicture): GreyPicture {
  const factor = scanFactor(mask);
  const columns = Math.floor(mask.width / factor);
  for (const { runs } of graphics) {
    for (let k = 0; k < runs.length; k += 2) {
      const corner = factor * (Math.floor(runs[k] / columns) * mask.width + (runs[k] % columns));
      for (let row = 0, start = corner; row < factor; row++, start += mask.width) {
        mask.data.fill(HIDDEN, start, start + factor * (runs[k + 1] - runs[k]));
      }
    }
  }
  return mask;
}
