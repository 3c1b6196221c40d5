import {
  createGrey,
  loadGrey,
  longerSide,
  shrink,
  toGrey,
  type DeepYuvPicture,
  type Frame,
  type GreyPicture,
  type Loader,
} from '@rollstitch/core';
import { Samples, sampleStep } from './scan.ts';
import { findStillEdges, SAMPLE_COUNT } from './still-edges.ts';

/** The lookout's pictures have about this longer side, as the tracker's have. */
const SIDE_PX = 640;
/** Three seconds' worth. */
const MOST_OPENING_SAMPLES = 20;

/**
 * Looks for signs of burnt-in graphics in the pictures that other stages load, a few a second. It decodes nothing
 * itself, which is why footage without any costs next to nothing.
 */
export class Lookout {
  /** Whether strong edges have stayed put while the camera moved. */
  isAlert = false;
  readonly #samples = new Samples();
  #nextIndex = 0;
  #hasSeenMotion = false;
  #opening?: Promise<void>;

  /** The same frame, whose pictures the lookout sees as they are loaded. */
  watch(frame: Frame): Frame {
    const load: Loader = async (signal) => {
      const picture = await frame.load(signal);
      this.#see(frame, () => toGrey(picture));
      return picture;
    };
    const grey: Loader['grey'] = async (factor, signal) => {
      const picture = await loadGrey(frame, factor, signal);
      if (longerSide(picture) >= Math.min(SIDE_PX / 2, longerSide(frame))) this.#see(frame, () => picture);
      return picture;
    };
    const { deep: loadDeep } = frame.load;
    const deep: Loader['deep'] =
      loadDeep &&
      (async (signal) => {
        const picture = await loadDeep(signal);
        if (picture.format === 'yuv') this.#see(frame, () => lumaOf(picture));
        return picture;
      });
    return { ...frame, load: Object.assign(load, frame.load, { grey }, deep && { deep }) };
  }

  /** Where nothing was tracked, looks as far as the camera's first move, so that a logo is known before it is drawn. */
  async catchUp(frames: readonly Frame[], signal?: AbortSignal): Promise<void> {
    const look = async (): Promise<void> => {
      const [step, factor] = [sampleStep(frames[0]), factorFor(frames[0])];
      for (let k = 0; k < MOST_OPENING_SAMPLES && k * step < frames.length && !this.#hasSeenMotion; k++) {
        const picture = await loadGrey(frames[k * step], factor, signal);
        this.#see(frames[k * step], () => picture);
      }
    };
    if (this.#samples.pictures.length < SAMPLE_COUNT && !this.#opening) {
      this.#nextIndex = 0;
      this.#samples.pictures = [];
      this.#opening = look();
    }
    await this.#opening;
  }

  #see(frame: Frame, luma: () => GreyPicture): void {
    if (this.isAlert || frame.index < this.#nextIndex) return;
    this.#nextIndex = frame.index + sampleStep(frame);
    const picture = luma();
    if (!this.#samples.add(shrink(picture, factorFor(picture)))) return;
    this.#hasSeenMotion = true;
    this.isAlert = findStillEdges(this.#samples.pictures).length > 0;
  }
}

function lumaOf({ width, height, bits, data }: DeepYuvPicture): GreyPicture {
  const luma = createGrey({ width, height });
  for (let i = 0; i < luma.data.length; i++) luma.data[i] = data[i] >> (bits - 8);
  return luma;
}

function factorFor(picture: Frame | GreyPicture): number {
  return Math.max(1, Math.round(longerSide(picture) / SIDE_PX));
}
