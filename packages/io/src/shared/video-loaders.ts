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
    changes: Partial<CursorSource> = {},
  ): Load<Result> => {
    const recall = (index: number): Result | undefined => {
      const picture = keptPicture(clip, index);
      return picture && fromKept?.(picture);
    };
    return loadBySignal((signal) => new VideoCursor({ ...source, ...changes }, copy, signal, recall));
  };
  const loadPicture = loading(
    (frame) => frame.toPicture(),
    (picture) => ({ ...picture, data: new Uint8Array(picture.data) }),
  );
  const loadDeep = loading(
    async (frame): Promise<DeepYuvPicture> =>
      frame.toDeep?.() ?? { ...(await frame.toPicture()), format: 'yuv', bits: 8, chroma: '4:2:0' },
    undefined,
    { frameBytes: deepBytes ?? source.frameBytes },
  );
  const greyLoad = (factor: number, changes?: Partial<CursorSource>): Load<GreyPicture> => {
    const greyOf = (picture: YuvPicture): GreyPicture => {
      const luma = toGrey(picture);
      return factor === 1 ? { ...luma, data: new Uint8Array(luma.data) } : shrink(luma, factor);
    };
    const copy = async (frame: DecodedFrame): Promise<GreyPicture> => {
      if (!isSmall) return frame.toGrey?.(factor) ?? greyOf(await frame.toPicture());
      const picture = await frame.toPicture();
      keepPicture(clip, frame.index, picture);
      return greyOf(picture);
    };
    return loading(copy, greyOf, changes);
  };
  // Whoever wants the first frame at full size mostly wants no other, as in the search for black bars.
  const glance = greyLoad(1, { openDecoder: () => source.openDecoder('glance') });
  const byFactor: Load<GreyPicture>[] = [];
  const loadGrey = (index: number, factor: number, signal?: AbortSignal): Promise<GreyPicture> =>
    (index === 0 && factor === 1 ? glance : (byFactor[factor] ??= greyLoad(factor)))(index, signal);
  return (index) =>
    Object.assign((signal?: AbortSignal) => loadPicture(index, signal), {
      grey: (factor: number, signal?: AbortSignal) => loadGrey(index, factor, signal),
      ...(deepBytes && { deep: (signal?: AbortSignal) => loadDeep(index, signal) }),
    });
}
