import { composeWarps, invertWarp, loadDeep, toRgba } from '@rollstitch/core';
import type { Frame, GreyPicture, Picture, Placement, Rgba16Picture, Size, Warp } from '@rollstitch/core';
import { writeRgba } from '@rollstitch/core/internal';
import { withKernel, type WarpKernel } from '../kernel.ts';
import { allocatePlanes, byteLengthOf, putPicture, takePicture, type Plane } from '../planes.ts';
import { magnificationOf } from './footprint.ts';
import { stretchWarp } from './stretch.ts';

/** What a frame is drawn from. It is clear where the frame's mask is black. */
export type SourcePicture = Picture | Rgba16Picture;

/** Down to this magnification, bicubic sampling alone shows no aliasing. */
const LEAST_UNFILTERED = 0.85;

/** The warp to the canvas from a copy of the placed frame that has another size. */
export function warpFrom(copy: Size, { frame, warp }: Placement): Warp {
  return composeWarps(invertWarp(stretchWarp(frame, copy)), warp);
}

/** A picture of a placed frame, averaged down to the canvas's resolution if it is finer. */
export function shrinkToCanvas<P extends SourcePicture | GreyPicture>(picture: P, placement: Placement): P {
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
      const from = [source.address, source.width, source.height, source.channels, source.bits];
      kernel.call.resize(...from, ratioX, ratioY, startX, sums, target.address, target.width, target.height);
    });
    return takePicture(kernel, targets, picture);
  });
}

/** Copies a picture into the kernel's memory as one plane of RGBA. */
export function putRgba(kernel: WarpKernel, picture: SourcePicture): Plane {
  if (picture.format !== 'yuv420') return putPicture(kernel, picture)[0];
  const [plane] = allocatePlanes(kernel, { format: 'rgba' }, picture);
  writeRgba(picture, kernel.bytes(plane.address, byteLengthOf(plane)));
  return plane;
}

/** A frame's mask, if it hides anything. */
export async function loadMask(frame: Frame, signal: AbortSignal): Promise<GreyPicture | undefined> {
  const mask = await frame.mask?.(signal);
  return mask?.data.includes(0) ? mask : undefined;
}

/** Photos keep their 16 bits. Deep video is drawn from its 8-bit pictures, which are tone-mapped. */
async function loadScenery(frame: Frame, signal: AbortSignal): Promise<SourcePicture> {
  const loaded = await (frame.footage.kind === 'images' ? loadDeep(frame, signal) : frame.load(signal));
  const picture = loaded.format === 'yuv' ? await frame.load(signal) : loaded;
  const mask = await loadMask(frame, signal);
  if (!mask) return picture;
  const masked =
    picture.format === 'yuv420' ? toRgba(picture) : ({ ...picture, data: picture.data.slice() } as typeof picture);
  const { width, height, data } = masked;
  for (let y = 0; y < height; y++) {
    const first = mask.width * Math.floor(((y + 0.5) * mask.height) / height);
    const row = mask.data.subarray(first, first + mask.width);
    if (!row.includes(0)) continue;
    for (let x = 0; x < width; x++) {
      if (row[Math.floor(((x + 0.5) * mask.width) / width)] === 0) data[4 * (y * width + x) + 3] = 0;
    }
  }
  return masked;
}

/** The most that is kept of the frames between their two uses: 100 video frames of 1080p, or 8 photos of 10 MP. */
const KEPT_BYTES = 320e6;

/** The pictures of placed frames, at no more than the canvas's resolution. Each is used twice, to plan and to draw. */
export class Sources {
  readonly #kept = new Map<Frame, SourcePicture>();
  readonly #signal: AbortSignal;
  #room: number;
  #isDeep = false;

  constructor(signal: AbortSignal, budgetBytes = KEPT_BYTES) {
    this.#signal = signal;
    this.#room = budgetBytes;
  }

  /** Whether any picture so far had 16 bits. */
  get isDeep(): boolean {
    return this.#isDeep;
  }

  /** Loads a picture, and keeps it if there is room. */
  async borrow(placement: Placement): Promise<SourcePicture> {
    const picture = await this.take(placement);
    if (picture.data.byteLength <= this.#room) {
      this.#room -= picture.data.byteLength;
      this.#kept.set(placement.frame, picture);
    }
    return picture;
  }

  /** Gives a picture for the last time. */
  async take(placement: Placement): Promise<SourcePicture> {
    this.#signal.throwIfAborted();
    const kept = this.#kept.get(placement.frame);
    this.#kept.delete(placement.frame);
    this.#room += kept?.data.byteLength ?? 0;
    const picture = kept ?? shrinkToCanvas(await loadScenery(placement.frame, this.#signal), placement);
    this.#isDeep ||= picture.format === 'rgba16';
    return picture;
  }
}
