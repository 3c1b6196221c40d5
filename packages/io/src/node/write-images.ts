import { createStage, toRgba, turnUpright, uprightSize } from '@rollstitch/core';
import type { Frame, Rgba16Picture, RgbaPicture, Size } from '@rollstitch/core';
import { join } from 'node:path';
import type { OperatorFunction } from 'rxjs';
import { exifOfFrame } from '../shared/exif-fields.ts';
import { peek } from '../shared/peek.ts';
import { checkApartFromImages, checkFolder } from './check-output.ts';
import { createNamer } from './image-names.ts';
import { Staging } from './staging.ts';
import { protecting, warnOfToneMapping, type WriteOptions, type WrittenFrames } from './write-options.ts';

/** Images are compressed on other threads while the next is rendered. */
const IMAGES_IN_FLIGHT = 2;

/**
 * Saves frames into a folder as upright PNG files with square pixels, all of them or none. An image keeps its name
 * (`a.jpg` gives `a.png`); a video's frame is named by its index (`00042.png`).
 *
 * @example
 * readFrames('walk.mp4', { to: 1 }).pipe(writeImages('frames/')).subscribe();
 */
export function writeImages(folder: string, options: WriteOptions = {}): OperatorFunction<Frame, WrittenFrames> {
  return createStage(async function* (input, signal) {
    checkFolder(folder);
    const frames = await peek(input);
    if (!frames) return;
    const overwriting = protecting([frames.first], options);
    checkApartFromImages(folder, overwriting.inputs);
    warnOfToneMapping(frames.first, options);
    const { encode } = await import('./sharp/encode.ts');
    const nameOf = createNamer(frames.first.footage, options);

    yield await Staging.run(folder, overwriting, signal, async (staging) => {
      const inFlight: Promise<void>[] = [];
      let frameCount = 0;
      for await (const frame of frames.all) {
        const path = join(folder, nameOf(frame));
        const picture = turnUpright(await loadRgba(frame, signal), frame.orientation);
        const saved = encode(picture, 'png', { size: shownSize(frame), exif: exifOfFrame(frame, options) }).then(
          (png) => staging.write(path, png),
        );
        saved.catch(() => undefined); // Awaited below, unless an earlier failure ends the stage.
        if (inFlight.push(saved) > IMAGES_IN_FLIGHT) await inFlight.shift();
        frameCount++;
        options.onProgress?.({ step: 'writing', done: frameCount, total: frame.footage.frameCount });
      }
      await Promise.all(inFlight);
      return { path: folder, frameCount };
    });
  });
}

/** A deep image keeps its 16 bits. Deep video is not sRGB, so it is loaded as 8 bits that are. */
async function loadRgba(frame: Frame, signal: AbortSignal): Promise<RgbaPicture | Rgba16Picture> {
  const deep = frame.footage.kind === 'images' ? await frame.load.deep?.(signal) : undefined;
  return deep?.format === 'rgba16' ? deep : toRgba(await frame.load(signal));
}

/** Image viewers take pixels to be square, so others are stretched along their longer side. */
function shownSize({ width, height, orientation, pixelAspect }: Frame): Size {
  return uprightSize({
    width: Math.round(width * Math.max(pixelAspect, 1)),
    height: Math.round(height / Math.min(pixelAspect, 1)),
    orientation,
  });
}
