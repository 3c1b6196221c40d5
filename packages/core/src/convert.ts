import { shareKernel } from '@rollstitch/math/internal';
import { KERNELS } from './generated/kernels.ts';
import { uprightSize, uprightWarp, type Orientation } from './orientation.ts';
import { createRgba, createYuv, planesOf } from './picture.ts';
import type { GreyPicture, Picture, Rgba16Picture, RgbaPicture, YuvColour, YuvPicture } from './picture.ts';
import { createLike } from './plane-shapes.ts';

type FunctionName = 'shrink' | 'lumaOfRgba' | 'chromaOfRgba' | 'yuvToRgba';

/** The arguments are documented in `assembly/`. */
const withKernel = shareKernel<Record<FunctionName, (...arguments_: number[]) => void>>(KERNELS);

/** The shares of red, green and blue in luma. */
const LUMA_WEIGHTS = {
  bt601: [0.299, 0.587, 0.114],
  bt709: [0.2126, 0.7152, 0.0722],
  bt2020: [0.2627, 0.678, 0.0593],
} as const;

function rangeOf({ fullRange }: YuvColour): { black: number; luma: number; chroma: number } {
  return fullRange ? { black: 0, luma: 1, chroma: 1 } : { black: 16, luma: 219 / 255, chroma: 224 / 255 };
}

/** A picture's luma. That of video is its Y plane as stored, without a copy. */
export function toGrey(picture: Picture): GreyPicture {
  if (picture.format === 'yuv420') return planesOf(picture)[0];
  const { width, height } = picture;
  return withKernel((kernel) => {
    const target = kernel.allocate(width * height);
    kernel.call.lumaOfRgba(kernel.put(picture.data), width * height, ...LUMA_WEIGHTS.bt601, 0, target);
    return { format: 'grey', width, height, data: kernel.take(target, width * height) };
  });
}

/** A picture as RGBA. One that is so already is returned as it is. */
export function toRgba(picture: Picture | Rgba16Picture): RgbaPicture {
  if (picture.format === 'rgba') return picture;
  const result = createRgba(picture);
  if (picture.format === 'yuv420') writeRgba(picture, result.data);
  else for (let i = 0; i < result.data.length; i++) result.data[i] = (picture.data[i] + 128) / 257;
  return result;
}

/** A picture as 16-bit RGBA. One that is so already is returned as it is. */
export function toRgba16(picture: Picture | Rgba16Picture): Rgba16Picture {
  if (picture.format === 'rgba16') return picture;
  const data = new Uint16Array(toRgba(picture).data);
  for (let i = 0; i < data.length; i++) data[i] *= 257;
  return { format: 'rgba16', width: picture.width, height: picture.height, data };
}

/** Writes a picture as RGBA into memory that is in use already, which is much quicker to touch than fresh memory. */
export function writeRgba(picture: Picture, result: Uint8Array): void {
  if (picture.format === 'rgba') return result.set(picture.data);
  const { width, height, colour } = picture;
  const [red, green, blue] = LUMA_WEIGHTS[colour.matrix];
  const range = rangeOf(colour);
  const redFromV = (2 * (1 - red)) / range.chroma;
  const blueFromU = (2 * (1 - blue)) / range.chroma;
  const gains = [1 / range.luma, redFromV, (-blueFromU * blue) / green, (-redFromV * red) / green, blueFromU];
  withKernel((kernel) => {
    const rows = kernel.allocate(4 * (width + 9));
    const target = kernel.allocate(4 * width * height);
    kernel.call.yuvToRgba(kernel.put(picture.data), width, height, range.black, ...gains, rows, target);
    result.set(kernel.bytes(target, 4 * width * height));
  });
}

/** An RGBA picture as video, without its alpha. */
export function toYuv(picture: RgbaPicture, colour: YuvColour): YuvPicture {
  const { width, height } = picture;
  const weights = LUMA_WEIGHTS[colour.matrix];
  const range = rangeOf(colour);
  const difference = (channel: number): number[] =>
    weights.map((weight, c) => (((c === channel ? 1 : 0) - weight) * range.chroma) / (2 * (1 - weights[channel])));
  const result = createYuv(picture, colour);
  const [y, u, v] = planesOf(result);
  withKernel((kernel) => {
    const source = kernel.put(picture.data);
    const target = kernel.allocate(width * height);
    kernel.call.lumaOfRgba(source, width * height, ...weights.map((w) => w * range.luma), range.black, target);
    y.data.set(kernel.bytes(target, y.data.length));
    kernel.call.chromaOfRgba(source, width, height, ...difference(2), target);
    u.data.set(kernel.bytes(target, u.data.length));
    kernel.call.chromaOfRgba(source, width, height, ...difference(0), target);
    v.data.set(kernel.bytes(target, v.data.length));
  });
  return result;
}

/**
 * A picture made smaller by a whole `factor` up to 256, each pixel the mean of a block. Leftover rows and columns
 * are dropped. `resizeWarp(1 / factor)` takes the picture's coordinates to the result's.
 */
export function shrink<P extends GreyPicture | RgbaPicture>(picture: P, factor: number): P {
  if (factor === 1) return picture;
  const channels = picture.format === 'rgba' ? 4 : 1;
  const width = Math.floor(picture.width / factor);
  const height = Math.floor(picture.height / factor);
  return withKernel((kernel) => {
    const sums = kernel.allocate(2 * channels * picture.width);
    const target = kernel.allocate(channels * width * height);
    kernel.call.shrink(kernel.put(picture.data), picture.width, picture.height, channels, factor, sums, target);
    return { ...picture, width, height, data: kernel.take(target, channels * width * height) };
  });
}

/** A stored picture turned as it is displayed. */
export function turnUpright<P extends RgbaPicture | Rgba16Picture>(picture: P, orientation: Orientation): P {
  if (orientation === 1) return picture;
  const stored = { width: picture.width, height: picture.height, orientation };
  const result = createLike(picture, uprightSize(stored));
  const { inverse } = uprightWarp(stored);
  const sourceIndex = (x: number, y: number): number => {
    const point = inverse({ x, y });
    return point.y * picture.width + point.x;
  };
  // A pixel is moved as one word, or as two.
  const words = picture.data.BYTES_PER_ELEMENT;
  const { buffer, byteOffset, byteLength } = picture.data;
  const aligned = byteOffset % 4 === 0 ? picture.data : new Uint8Array(buffer, byteOffset, byteLength).slice();
  const source = new Uint32Array(aligned.buffer, aligned.byteOffset, byteLength / 4);
  const target = new Uint32Array(result.data.buffer);
  const step = words * (sourceIndex(1, 0) - sourceIndex(0, 0));
  for (let y = 0, i = 0; y < result.height; y++) {
    for (let x = 0, from = words * sourceIndex(0, y); x < result.width; x++, from += step) {
      target[i++] = source[from];
      if (words === 2) target[i++] = source[from + 1];
    }
  }
  return result;
}
