import type { Size } from './geometry.ts';

/** One byte a pixel, row after row without padding. */
export interface GreyPicture extends Size {
  readonly format: 'grey';
  readonly data: Uint8Array;
}

/** Four bytes a pixel, row after row without padding: sRGB with straight alpha. */
export interface RgbaPicture extends Size {
  readonly format: 'rgba';
  readonly data: Uint8Array;
}

/** How the samples of a {@link YuvPicture} stand for colours. */
export interface YuvColour {
  readonly matrix: 'bt601' | 'bt709' | 'bt2020';
  /** Whether luma spans 0 to 255 rather than 16 to 235. */
  readonly fullRange: boolean;
}

/** 8-bit 4:2:0 video: the Y, U and V planes one after another without padding. Chroma sizes are rounded up. */
export interface YuvPicture extends Size {
  readonly format: 'yuv420';
  readonly data: Uint8Array;
  readonly colour: YuvColour;
}

/** The pixels of a frame. Pictures are shared between stages, so nobody writes to one that they did not create. */
export type Picture = RgbaPicture | YuvPicture;

/** Four 16-bit samples a pixel, from 0 to 65535, and otherwise as {@link RgbaPicture}. */
export interface Rgba16Picture extends Size {
  readonly format: 'rgba16';
  readonly data: Uint16Array;
}

/** Video at any depth and chroma size, laid out as {@link YuvPicture}. HDR stays coded as it was recorded. */
export interface DeepYuvPicture extends Size {
  readonly format: 'yuv';
  /** From 8 to 16. Samples run from 0 to 2^bits − 1, and take two bytes each above 8 bits. */
  readonly bits: number;
  readonly chroma: '4:2:0' | '4:2:2' | '4:4:4';
  readonly data: Uint8Array | Uint16Array;
  readonly colour: YuvColour;
}

/** The pixels of a frame that holds more than a {@link Picture} can. Only those who ask get one: see `loadDeep`. */
export type DeepPicture = Rgba16Picture | DeepYuvPicture;

/** A black grey picture. */
export function createGrey({ width, height }: Size): GreyPicture {
  return { format: 'grey', width, height, data: new Uint8Array(width * height) };
}

/** A transparent picture. */
export function createRgba({ width, height }: Size): RgbaPicture {
  return { format: 'rgba', width, height, data: new Uint8Array(4 * width * height) };
}

/** A video picture with all samples zero. */
export function createYuv({ width, height }: Size, colour: YuvColour): YuvPicture {
  const chromaBytes = Math.ceil(width / 2) * Math.ceil(height / 2);
  return { format: 'yuv420', width, height, colour, data: new Uint8Array(width * height + 2 * chromaBytes) };
}

/** The Y, U and V planes of a picture, as views of its data. */
export function planesOf({ width, height, data }: YuvPicture): [GreyPicture, GreyPicture, GreyPicture] {
  const plane = (start: number, size: Size): GreyPicture => ({
    format: 'grey',
    ...size,
    data: data.subarray(start, start + size.width * size.height),
  });
  const chroma = { width: Math.ceil(width / 2), height: Math.ceil(height / 2) };
  const lumaBytes = width * height;
  return [
    plane(0, { width, height }),
    plane(lumaBytes, chroma),
    plane(lumaBytes + chroma.width * chroma.height, chroma),
  ];
}
