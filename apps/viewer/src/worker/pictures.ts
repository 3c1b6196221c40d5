import { clamp, composeWarps, longerSide, outlineOf, resizeWarp, shrink } from '@rollstitch/core';
import { uprightSize, uprightWarp } from '@rollstitch/core';
import type { Frame, Picture, Placement, Point, Rect, RgbaPicture, Size, Warp } from '@rollstitch/core';
import { remap } from '@rollstitch/warp';
import type { Pyramid } from '../results.ts';

const SMALLEST_LEVEL_PX = 512;
/** As WebCodecs calls them. */
const MATRICES = { bt601: 'smpte170m', bt709: 'bt709', bt2020: 'bt2020-ncl' };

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

/** A step in a frame's stored picture, as it looks on the screen. */
export function displayedStep(frame: Frame, step: Point): Point {
  const { forward } = displayOf(frame).warp;
  const [from, to] = [forward({ x: 0, y: 0 }), forward(step)];
  return { x: to.x - from.x, y: to.y - from.y };
}

/** A frame's picture as displayed, with a longer side of at most `sidePx`. The browser converts and scales it. */
export function bitmapOf(frame: Frame, picture: Picture, sidePx: number): ImageBitmap {
  const { size, warp } = displayOf(frame);
  const scale = Math.min(1, sidePx / longerSide(size));
  const canvas = new OffscreenCanvas(Math.ceil(scale * size.width), Math.ceil(scale * size.height));
  const context = canvas.getContext('2d') as OffscreenCanvasRenderingContext2D;
  // Turning upright takes the corners of the picture to those of the canvas.
  const [origin, right, below] = [
    { x: 0, y: 0 },
    { x: frame.width - 1, y: 0 },
    { x: 0, y: frame.height - 1 },
  ].map((corner) => {
    const { x, y } = warp.forward(corner);
    return { x: x > size.width / 2 ? canvas.width : 0, y: y > size.height / 2 ? canvas.height : 0 };
  });
  context.setTransform(
    right.x - origin.x,
    right.y - origin.y,
    below.x - origin.x,
    below.y - origin.y,
    origin.x,
    origin.y,
  );
  const image = videoFrameOf(reduced(picture, 2 * scale));
  context.drawImage(image, 0, 0, 1, 1);
  image.close();
  return canvas.transferToImageBitmap();
}

/** A browser converts every pixel before it scales, so what is to be small is first brought near its size. */
function reduced(picture: Picture, scale: number): Picture {
  if (scale >= 1) return picture;
  const [width, height] = [picture.width, picture.height].map((side) => Math.ceil(scale * side));
  return remap(picture, resizeWarp(scale), { width, height }, { outside: 'edge' }).picture;
}

function videoFrameOf(picture: Picture): VideoFrame {
  const shape = { codedWidth: picture.width, codedHeight: picture.height, timestamp: 0 };
  if (picture.format === 'rgba') return new VideoFrame(picture.data, { ...shape, format: 'RGBA' });
  const { matrix, fullRange } = picture.colour;
  const colorSpace = { primaries: 'bt709', transfer: 'iec61966-2-1', matrix: MATRICES[matrix], fullRange };
  return new VideoFrame(picture.data, { ...shape, format: 'I420', colorSpace: colorSpace as VideoColorSpaceInit });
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
