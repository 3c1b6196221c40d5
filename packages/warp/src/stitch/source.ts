import { composeWarps, invertWarp, type Picture, type Placement, type Size, type Warp } from '@rollstitch/core';
import { withKernel } from '../kernel.ts';
import { allocatePlanes, putPicture, takePicture } from '../planes.ts';
import { magnificationOf } from './footprint.ts';
import { stretchWarp } from './stretch.ts';

/** Down to this magnification, bicubic sampling alone shows no aliasing. */
const LEAST_UNFILTERED = 0.85;

/** The warp to the canvas from a copy of the placed frame that has another size. */
export function warpFrom(copy: Size, { frame, warp }: Placement): Warp {
  return composeWarps(invertWarp(stretchWarp(frame, copy)), warp);
}

/** A picture of a placed frame, averaged down to the canvas's resolution if it is finer. */
export function shrinkToCanvas(picture: Picture, placement: Placement): Picture {
  const scale = magnificationOf(placement);
  const width = Math.min(Math.ceil(scale * placement.frame.width), picture.width);
  const height = Math.min(Math.ceil(scale * placement.frame.height), picture.height);
  if (width >= LEAST_UNFILTERED * picture.width) return picture;
  const [ratioX, ratioY] = [picture.width / width, picture.height / height];
  return withKernel((kernel) => {
    const sums = kernel.allocate(16 * picture.width);
    const targets = allocatePlanes(kernel, picture, { width, height });
    putPicture(kernel, picture).forEach((source, plane) => {
      const target = targets[plane];
      // Chroma stays on the even luma columns.
      const startX = source.subsampling.x === 2 ? (1 - ratioX) / 4 : 0;
      const from = [source.address, source.width, source.height, source.channels];
      kernel.call.resize(...from, ratioX, ratioY, startX, sums, target.address, target.width, target.height);
    });
    return takePicture(kernel, targets, picture);
  });
}

/** The most that is kept of the frames between their two uses: 100 video frames of 1080p, or 8 photos of 10 MP. */
const KEPT_BYTES = 320e6;

/** The pictures of placed frames, at no more than the canvas's resolution. Each is used twice, to plan and to draw. */
export class Sources {
  readonly #kept = new Map<Placement, Picture>();
  readonly #signal: AbortSignal;
  #room: number;

  constructor(signal: AbortSignal, budgetBytes = KEPT_BYTES) {
    this.#signal = signal;
    this.#room = budgetBytes;
  }

  /** Loads a picture, and keeps it if there is room. */
  async borrow(placement: Placement): Promise<Picture> {
    const picture = await this.take(placement);
    if (picture.data.length <= this.#room) {
      this.#room -= picture.data.length;
      this.#kept.set(placement, picture);
    }
    return picture;
  }

  /** Gives a picture for the last time. */
  async take(placement: Placement): Promise<Picture> {
    this.#signal.throwIfAborted();
    const kept = this.#kept.get(placement);
    this.#kept.delete(placement);
    return kept ?? shrinkToCanvas(await placement.frame.load(this.#signal), placement);
  }
}
