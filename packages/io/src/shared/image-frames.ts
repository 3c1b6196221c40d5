import { RollstitchError, type Footage, type Frame, type Oriented, type RgbaPicture } from '@rollstitch/core';
import { checkFrameCount, checkPixels } from './limits.ts';
import { RecentFrames } from './recent-frames.ts';
import type { ReadOptions } from './read-options.ts';
import { loadBySignal, type Session } from './sessions.ts';

const FRAME_PERIOD = 1 / 30;
const HEADERS_AT_ONCE = 8;

/** What an image's header says, and how to get its stored pixels. */
export interface ImageDescription extends Oriented {
  readonly name: string;
  readonly focalPx: number | undefined;
  readonly decode: () => Promise<RgbaPicture>;
}

/** A set of images, of which only those that are asked for are looked into. */
export interface ImageSet<File> {
  readonly name: string;
  readonly files: readonly File[];
  readonly describe: (file: File) => Promise<ImageDescription>;
}

/** The handles on the images from position `from` to position `to`. There is at least one. */
export async function createImageFrames<File>(
  { name, files, describe }: ImageSet<File>,
  { from = 0, to = Infinity }: ReadOptions,
  signal: AbortSignal,
): Promise<Frame[]> {
  const first = Math.ceil(from);
  const chosen = files.slice(first, Math.floor(to) + 1);
  if (chosen.length === 0) {
    const reason = `the positions are whole numbers from 0 to ${files.length - 1}`;
    throw new RollstitchError(
      'too-few-frames',
      `${name} has no image at ${from}: ${reason}. Change \`from\` or \`to\`.`,
    );
  }
  checkFrameCount(name, chosen.length);
  const images: ImageDescription[] = [];
  while (images.length < chosen.length) {
    signal.throwIfAborted();
    images.push(...(await Promise.all(chosen.slice(images.length, images.length + HEADERS_AT_ONCE).map(describe))));
  }
  images.forEach((image) => checkPixels(image.name, image));

  const load = loadBySignal(() => openSession(images));
  const footage: Footage = { name, kind: 'images', frameCount: images.length, framePeriod: FRAME_PERIOD };
  return images.map(({ name, width, height, orientation, focalPx }, i) => ({
    footage,
    index: first + i,
    name,
    time: (first + i) * FRAME_PERIOD,
    width,
    height,
    orientation,
    pixelAspect: 1,
    ...(focalPx !== undefined && { focalPx }),
    load: (signal) => load(i, signal),
  }));
}

/** Remembers a few images, and decodes one ahead of a caller that takes them in order. */
function openSession(images: readonly ImageDescription[]): Session<RgbaPicture> {
  const mostPixels = images.reduce((most, { width, height }) => Math.max(most, width * height), 0);
  const cache = new RecentFrames<Promise<RgbaPicture>>(4 * mostPixels);
  const start = (index: number): Promise<RgbaPicture> => {
    const picture = cache.get(index) ?? images[index].decode();
    cache.set(index, picture);
    return picture;
  };
  let highest = -1;
  return {
    load(index) {
      const picture = start(index);
      // An error surfaces when that image is asked for.
      if (index === highest + 1 && index + 1 < images.length) start(index + 1).catch(() => undefined);
      highest = Math.max(highest, index);
      return picture;
    },
    close: () => cache.clear(),
  };
}
