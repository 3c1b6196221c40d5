import { createGrey, createStage, uprightSize } from '@rollstitch/core';
import type { DeepPicture, Frame, GreyPicture, Picture, Rect, RectifiedFrame, Reporting } from '@rollstitch/core';
import { createLike } from '@rollstitch/core/internal';
import { map, type MonoTypeOperatorFunction } from 'rxjs';
import { copyWindow } from './copy-window.ts';
import { findBars, mayHaveBars, SOFT_EDGE_PX, type Bars } from './find-bars.ts';

/** A trimmed frame keeps the whole one and its place there under this key, which survives copying. */
const UNTRIMMED = Symbol('untrimmed');
type Trimmed = Frame & { readonly [UNTRIMMED]?: { readonly whole: Frame; readonly window: Rect } };

/**
 * Cuts the black bars off a letterboxed or pillarboxed video, so that no later stage takes them for the scene.
 * Other frames pass as they are. Only if the first frame has black edges does it wait for the whole clip.
 *
 * @example
 * readFrames('download.mp4').pipe(trimBars(), trackCorners());
 */
export function trimBars({ onWarning }: Reporting = {}): MonoTypeOperatorFunction<Frame> {
  return createStage(async function* (frames, signal) {
    const held: Frame[] = [];
    let isSuspect: boolean | undefined;
    for await (const frame of frames) {
      isSuspect ??= frame.footage.kind === 'video' && (await mayHaveBars(frame, signal));
      if (isSuspect) held.push(frame);
      else yield frame;
    }
    const isOneSize = held.every(({ width, height }) => width === held[0].width && height === held[0].height);
    const bars = held.length > 0 && isOneSize ? await findBars(held, signal) : undefined;
    if (!bars) return yield* held;
    const trimmed = held.map((frame) => trim(frame, bars));
    const { width, height } = uprightSize(trimmed[0]);
    onWarning?.(`${held[0].footage.name} has black bars. Only the ${width}×${height} pixels between them are used.`);
    yield* trimmed;
  });
}

/** Puts rectified pictures back between the bars that {@link trimBars} cut off, with any subtitles in them. */
export function restoreBars(): MonoTypeOperatorFunction<RectifiedFrame> {
  return map((rectified) => {
    const { [UNTRIMMED]: place, ...frame }: RectifiedFrame & Trimmed = rectified;
    if (!place) return rectified;
    const { whole, window } = place;
    const restore = <P extends Picture | DeepPicture>(inner: P, outer: P): P => {
      const picture = { ...outer, data: outer.data.slice() };
      copyWindow(inner, window, picture, withSoftEdges(window, whole));
      return picture;
    };
    const [inner, outer] = [rectified.load.deep, whole.load.deep];
    const load = Object.assign(
      async (signal?: AbortSignal) => restore(await rectified.load(signal), await whole.load(signal)),
      inner && outer && { deep: async (signal?: AbortSignal) => restore(await inner(signal), await outer(signal)) },
    );
    return { ...frame, width: whole.width, height: whole.height, load, mask: whole.mask, burntIn: whole.burntIn };
  });
}

function trim(whole: Frame, { start, end }: Bars): Trimmed {
  const size = { width: whole.width - start.x - end.x, height: whole.height - start.y - end.y };
  const cut = <P extends Picture | DeepPicture>(outer: P): P => {
    const inner = createLike(outer, size);
    copyWindow(outer, { x: -start.x, y: -start.y }, inner, { x: 0, y: 0, ...size });
    return inner;
  };
  const { deep } = whole.load;
  const load = Object.assign(
    async (signal?: AbortSignal) => cut(await whole.load(signal)),
    deep && { deep: async (signal?: AbortSignal) => cut(await deep(signal)) },
  );
  const window = { ...start, ...size };
  const { mask } = whole;
  const masked = mask && { mask: async (signal?: AbortSignal) => cutMask(await mask(signal), whole, window) };
  return { ...whole, ...size, load, ...masked, [UNTRIMMED]: { whole, window } };
}

/** Frames mostly share one mask, and go on sharing its part between the bars. */
const CUT_MASKS = new WeakMap<GreyPicture, { readonly key: string; readonly part: GreyPicture }>();

function cutMask(mask: GreyPicture, whole: Frame, window: Rect): GreyPicture {
  const key = JSON.stringify([whole.width, whole.height, window]);
  const known = CUT_MASKS.get(mask);
  if (known?.key === key) return known.part;
  const part = createGrey(window);
  for (let y = 0, i = 0; y < window.height; y++) {
    const row = Math.floor(((window.y + y + 0.5) * mask.height) / whole.height) * mask.width;
    for (let x = 0; x < window.width; x++) {
      part.data[i++] = mask.data[row + Math.floor(((window.x + x + 0.5) * mask.width) / whole.width)];
    }
  }
  CUT_MASKS.set(mask, { key, part });
  return part;
}

/** The lines that were cut off with the bars would otherwise go on shaking beside the steadied picture. */
function withSoftEdges({ x, y, width, height }: Rect, whole: Frame): Rect {
  const [dx, dy] = [width < whole.width ? SOFT_EDGE_PX : 0, height < whole.height ? SOFT_EDGE_PX : 0];
  return { x: x - dx, y: y - dy, width: width + 2 * dx, height: height + 2 * dy };
}
