import { clamp, composeWarps, longerSide, outlineOf, resizeWarp, shrink, toRgba } from '@rollstitch/core';
import { uprightSize, uprightWarp } from '@rollstitch/core';
import type { Frame, Picture, Placement, Rect, RgbaPicture, Size, Warp } from '@rollstitch/core';
import { remap } from '@rollstitch/warp';
import type { Pyramid } from '../results.ts';

const SMALLEST_LEVEL_PX = 512;

/** A frame's size on a screen, upright and with square pixels, and the warp that takes it there. */
export function displayOf(frame: Frame): { size: Size; warp: Warp } {
  const { pixelAspect } = frame;
  const square = { ...frame, width: Math.round(frame.width * pixelAspect) };
  const stretch: Warp = {
    forward: ({ x, y }) => ({ x: x * pixelAspect, y }),
    inverse: ({ x, y }) => ({ x: x / pixelAspect, y }),
  };
  return { size: uprightSize(square), warp: composeWarps(stretch, uprightWarp(square)) };
}

/** A frame's picture as displayed, with a longer side of `sidePx`. The cost hardly depends on the frame's size. */
export function miniature(frame: Frame, picture: Picture, sidePx: number): RgbaPicture {
  const { size, warp } = displayOf(frame);
  // Drawn at twice the size and then halved, against aliasing.
  const scale = (2 * sidePx) / longerSide(size);
  const sideOf = (side: number): number => Math.max(2, Math.round(scale * side));
  const doubled = { width: sideOf(size.width), height: sideOf(size.height) };
  return shrink(toRgba(remap(picture, composeWarps(warp, resizeWarp(scale)), doubled, { outside: 'edge' }).picture), 2);
}

/** The levels that let a picture be drawn quickly at any zoom. */
export function pyramidOf(picture: RgbaPicture): Pyramid {
  const isLast = longerSide(picture) <= SMALLEST_LEVEL_PX || Math.min(picture.width, picture.height) < 2;
  return isLast ? [picture] : [picture, ...pyramidOf(shrink(picture, 2))];
}

/** The part of a canvas that a frame falls on. Sideways it may run past the edge, as it does on a full circle. */
export function boundsOf({ frame, warp }: Placement, { width, height }: Size): Rect {
  const outline = outlineOf(frame, 8).map((point) => warp.forward(point));
  const xs = outline.map(({ x }) => clamp(x, -width, 2 * width)).filter(Number.isFinite);
  const ys = outline.map(({ y }) => clamp(y, 0, height)).filter(Number.isFinite);
  if (xs.length === 0) return { x: 0, y: 0, width, height };
  const [x, y] = [Math.floor(Math.min(...xs)), Math.floor(Math.min(...ys))];
  return { x, y, width: Math.ceil(Math.max(...xs)) - x + 1, height: Math.ceil(Math.max(...ys)) - y + 1 };
}

/** The same frame, which shows `see` each picture that a stage loads. Previews thus need no decoding of their own. */
export function watched(frame: Frame, see: (picture: Picture) => void): Frame {
  return {
    ...frame,
    load: async (signal) => {
      const picture = await frame.load(signal);
      see(picture);
      return picture;
    },
  };
}
