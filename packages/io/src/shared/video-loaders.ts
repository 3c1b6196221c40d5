import { shrink, toGrey, type DeepYuvPicture, type GreyPicture, type Loader, type YuvPicture } from '@rollstitch/core';
import { KEPT_CLIP_BYTES, keepPicture, keptPicture } from './kept-clip.ts';
import { loadBySignal } from './sessions.ts';
import { VideoCursor, type CursorSource, type DecodedFrame } from './video-cursor.ts';

type Load<Result> = (index: number, signal?: AbortSignal) => Promise<Result>;

/**
 * The `load` of each frame of a video. Plain pictures, deep ones and each size of grey one have their own decoders.
 * A small clip's pictures are kept as its grey ones are loaded, so that drawing it needs no decoder.
 * @param frameCount How many of its frames are being read.
 * @param deepBytes The size of a deep picture, if the video has them.
 */
export function videoLoaders(source: CursorSource, frameCount: number, deepBytes?: number): (index: number) => Loader {
  const clip = Symbol('clip');
  const isSmall = !deepBytes && frameCount * source.frameBytes <= KEPT_CLIP_BYTES;
  const loading = <Result>(
    copy: (frame: DecodedFrame) => Promise<Result>,
    fromKept?: (picture: YuvPicture) => Result,
    frameBytes = source.frameBytes,
  ): Load<Result> => {
    const recall = (index: number): Result | undefined => {
      const picture = keptPicture(clip, index);
      return picture && fromKept?.(picture);
    };
    return loadBySignal((signal) => new VideoCursor({ ...source, frameBytes }, copy, signal, recall));
  };
  const loadPicture = loading(
    (frame) => frame.toPicture(),
    (picture) => ({ ...picture, data: picture.data.slice() }),
  );
  const loadDeep = loading(
    async (frame): Promise<DeepYuvPicture> =>
      frame.toDeep?.() ?? { ...(await frame.toPicture()), format: 'yuv', bits: 8, chroma: '4:2:0' },
    undefined,
    deepBytes,
  );
  const byFactor: Load<GreyPicture>[] = [];
  const greyLoad = (factor: number): Load<GreyPicture> => {
    const greyOf = (picture: YuvPicture): GreyPicture => shrink(toGrey(picture), factor);
    return (byFactor[factor] ??= loading(async (frame) => {
      if (!isSmall) return frame.toGrey?.(factor) ?? greyOf(await frame.toPicture());
      const picture = await frame.toPicture();
      keepPicture(clip, frame.index, picture);
      return greyOf(picture);
    }, greyOf));
  };
  return (index) =>
    Object.assign((signal?: AbortSignal) => loadPicture(index, signal), {
      grey: (factor: number, signal?: AbortSignal) => greyLoad(factor)(index, signal),
      ...(deepBytes && { deep: (signal?: AbortSignal) => loadDeep(index, signal) }),
    });
}
