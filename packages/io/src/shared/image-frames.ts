import { RollstitchError, type Footage, type Frame, type Oriented } from '@rollstitch/core';
import type { Rgba16Picture, RgbaPicture } from '@rollstitch/core';
import type { Exif } from './exif-fields.ts';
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
  readonly exif: Exif | undefined;
  readonly decode: () => Promise<RgbaPicture>;
  /** Present if the file has more than 8 bits. */
  readonly decodeDeep?: () => Promise<Rgba16Picture>;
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

  const mostPixels = images.reduce((most, { width, height }) => Math.max(most, width * height), 0);
  const load = loadBySignal(() =>
    openSession(
      images.map(({ decode }) => decode),
      4 * mostPixels,
    ),
  );
  const deepDecoders = images.flatMap(({ decodeDeep }) => decodeDeep ?? []);
  const loadDeep = loadBySignal(() => openSession(deepDecoders, 8 * mostPixels));
  const footage: Footage = { name, kind: 'images', frameCount: images.length, framePeriod: FRAME_PERIOD };
  return images.map(({ name, width, height, orientation, focalPx, exif, decodeDeep }, i) => ({
    footage,
    index: first + i,
    name,
    time: (first + i) * FRAME_PERIOD,
    width,
    height,
    orientation,
    pixelAspect: 1,
    ...(focalPx !== undefined && { focalPx }),
    ...(exif && { exif }),
    load: Object.assign(
      (signal?: AbortSignal) => load(i, signal),
      decodeDeep && { deep: (signal?: AbortSignal) => loadDeep(deepDecoders.indexOf(decodeDeep), signal) },
    ),
  }));
}

/** Remembers a few images, and decodes one ahead of a caller that takes them in order. */
function openSession<P>(decoders: readonly (() => Promise<P>)[], mostBytes: number): Session<P> {
  const cache = new RecentFrames<Promise<P>>(mostBytes);
  const start = (index: number): Promise<P> => {
    const picture = cache.get(index) ?? decoders[index]();
    cache.set(index, picture);
    return picture;
  };
  let highest = -1;
  return {
    load(index) {
      const picture = start(index);
      // An error surfaces when that image is asked for.
      if (index === highest + 1 && index + 1 < decoders.length) start(index + 1).catch(() => undefined);
      highest = Math.max(highest, index);
      return picture;
    },
    close: () => cache.clear(),
  };
}
