import { shrink, toGrey, type DeepYuvPicture, type GreyPicture, type Loader } from '@rollstitch/core';
import { loadBySignal } from './sessions.ts';
import { VideoCursor, type CursorSource, type DecodedFrame } from './video-cursor.ts';

type Load<Result> = (index: number, signal?: AbortSignal) => Promise<Result>;

/**
 * The `load` of each frame of a video. Plain pictures, deep ones and each size of grey one have their own decoders.
 * @param deepBytes The size of a deep picture, if the video has them.
 */
export function videoLoaders(source: CursorSource, deepBytes?: number): (index: number) => Loader {
  const loading = <Result>(
    copy: (frame: DecodedFrame) => Promise<Result>,
    frameBytes = source.frameBytes,
  ): Load<Result> => loadBySignal((signal) => new VideoCursor({ ...source, frameBytes }, copy, signal));
  const loadPicture = loading((frame) => frame.toPicture());
  const loadDeep = loading(
    async (frame): Promise<DeepYuvPicture> =>
      frame.toDeep?.() ?? { ...(await frame.toPicture()), format: 'yuv', bits: 8, chroma: '4:2:0' },
    deepBytes,
  );
  const byFactor: Load<GreyPicture>[] = [];
  const greyLoad = (factor: number): Load<GreyPicture> =>
    (byFactor[factor] ??= loading(
      async (frame) => frame.toGrey?.(factor) ?? shrink(toGrey(await frame.toPicture()), factor),
    ));
  return (index) =>
    Object.assign((signal?: AbortSignal) => loadPicture(index, signal), {
      grey: (factor: number, signal?: AbortSignal) => greyLoad(factor)(index, signal),
      ...(deepBytes && { deep: (signal?: AbortSignal) => loadDeep(index, signal) }),
    });
}
