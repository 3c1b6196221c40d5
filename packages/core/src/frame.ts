import { shrink, toGrey } from './convert.ts';
import type { Size } from './geometry.ts';
import type { Orientation } from './orientation.ts';
import type { DeepPicture, GreyPicture, Picture } from './picture.ts';

/** What the frames of one video, or of one set of images, have in common. */
export interface Footage {
  /** The file or folder, for messages. */
  readonly name: string;
  readonly kind: 'video' | 'images';
  /** How many frames are being read. */
  readonly frameCount: number;
  /** The usual time between frames in seconds. Images have no clock and count as 30 a second. */
  readonly framePeriod: number;
}

/**
 * A handle on one frame. It holds no pixels: they are decoded, or rendered, when a stage asks for them.
 * That is what bounds memory. A slow stage queues handles, and the decoder waits for it.
 *
 * Sizes and coordinates are those of the *stored* picture, whose rows are the sensor's.
 */
export interface Frame extends Size {
  readonly footage: Footage;
  /** The position in the whole video or set of images, from 0. */
  readonly index: number;
  /** For messages: an image's path, or a video's with the frame's number. */
  readonly name: string;
  /** The presentation time in seconds. */
  readonly time: number;
  /** How the stored picture is turned for display. */
  readonly orientation: Orientation;
  /** A stored pixel's width over its height. */
  readonly pixelAspect: number;
  /** The focal length in pixels, where the file's metadata gives it. */
  readonly focalPx?: number;
  /** When, where and with what it was taken, under EXIF's names. Writers of images pass it on. */
  readonly exif?: Readonly<Record<string, string | readonly number[]>>;
  /**
   * Produces the pixels. Loads that share a `signal` share a decoder, which is fastest in rising frame order,
   * remembers its last few frames, and is freed when the signal aborts. Without a signal it is freed when idle.
   */
  readonly load: Loader;
  /** Black where the stored picture is not scenery, such as a bonnet or burnt-in text. It may have any resolution. */
  readonly mask?: (signal?: AbortSignal) => Promise<GreyPicture>;
  /** The part of `mask` that is burnt-in text or a logo, if the frame shows any. Rectifying leaves it where it is. */
  readonly burntIn?: (signal?: AbortSignal) => Promise<GreyPicture | undefined>;
}

/** A frame's way to its pixels. Any function of this type will do. */
export interface Loader {
  (signal?: AbortSignal): Promise<Picture>;
  /** The source's short cut for {@link loadGrey}. It is here so that it goes when a frame's `load` is replaced. */
  readonly grey?: (factor: number, signal?: AbortSignal) => Promise<GreyPicture>;
  /** The way to {@link loadDeep}, where the source holds more than 8-bit RGBA or 4:2:0. */
  readonly deep?: (signal?: AbortSignal) => Promise<DeepPicture>;
}

/** A frame's pixels with all that was recorded: more than 8 bits, finer chroma, HDR. Else what `load` gives. */
export function loadDeep(frame: Frame, signal?: AbortSignal): Promise<Picture | DeepPicture> {
  return (frame.load.deep ?? frame.load)(signal);
}

/** A frame's luma, shrunk by a whole factor. A video gives it without copying the whole picture out of its decoder. */
export async function loadGrey(frame: Frame, factor: number, signal?: AbortSignal): Promise<GreyPicture> {
  return frame.load.grey?.(factor, signal) ?? shrink(toGrey(await frame.load(signal)), factor);
}

/** Options of {@link createFrames}. */
export interface CreateFramesOptions extends Size {
  /** For messages. */
  readonly name: string;
  readonly frameCount: number;
  /** Seconds between frames. Default 1/30. */
  readonly framePeriod?: number;
}

/** The frames of a video whose pictures come from a function: a renderer, a camera, or pictures in memory. */
export function createFrames(
  { name, width, height, frameCount, framePeriod = 1 / 30 }: CreateFramesOptions,
  draw: (index: number) => Picture | Promise<Picture>,
): Frame[] {
  const footage: Footage = { name, kind: 'video', frameCount, framePeriod };
  return Array.from({ length: frameCount }, (_, index) => ({
    footage,
    index,
    name: `${name}, frame ${index}`,
    time: index * framePeriod,
    width,
    height,
    orientation: 1,
    pixelAspect: 1,
    load: async () => draw(index),
  }));
}
