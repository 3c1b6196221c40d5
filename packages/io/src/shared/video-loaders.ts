import { shrink, toGrey, type GreyPicture, type Loader } from '@rollstitch/core';
import { loadBySignal } from './sessions.ts';
import { VideoCursor, type CursorSource, type DecodedFrame } from './video-cursor.ts';

type Load<Result> = (index: number, signal?: AbortSignal) => Promise<Result>;

/** The `load` of each frame of a video. Whole pictures and each size of grey one have their own decoders. */
export function videoLoaders(source: CursorSource): (index: number) => Loader {
  const loading = <Result>(copy: (frame: DecodedFrame) => Promise<Result>): Load<Result> =>
    loadBySignal((signal) => new VideoCursor(source, copy, signal));
  const loadPicture = loading((frame) => frame.toPicture());
  const byFactor: Load<GreyPicture>[] = [];
  const greyLoad = (factor: number): Load<GreyPicture> =>
    (byFactor[factor] ??= loading(
      async (frame) => frame.toGrey?.(factor) ?? shrink(toGrey(await frame.toPicture()), factor),
    ));
  return (index) =>
    Object.assign((signal?: AbortSignal) => loadPicture(index, signal), {
      grey: (factor: number, signal?: AbortSignal) => greyLoad(factor)(index, signal),
    });
}
