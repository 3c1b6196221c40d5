import type { Point, Size } from './geometry.ts';
import type { DeepPicture, DeepYuvPicture, GreyPicture, Picture } from './picture.ts';

/** As much of a picture as says how its samples are stored. */
export type PixelFormat =
  | { readonly format: Exclude<(GreyPicture | Picture | DeepPicture)['format'], 'yuv'> }
  | Pick<DeepYuvPicture, 'format' | 'bits' | 'chroma'>;

/** How one plane of a picture is stored. Its size is in its own pixels. */
export interface PlaneShape extends Size {
  readonly channels: 1 | 4;
  readonly bits: number;
  /** The columns and rows of the picture to each of the plane's. */
  readonly subsampling: Point;
  /** How many samples of the picture's data come before the plane. */
  readonly start: number;
}

const SUBSAMPLING = { '4:2:0': { x: 2, y: 2 }, '4:2:2': { x: 2, y: 1 }, '4:4:4': { x: 1, y: 1 } } as const;

/** The planes of a picture of some format and size, in the order of its data. */
export function planeShapesOf(like: PixelFormat, { width, height }: Size): PlaneShape[] {
  const bits = like.format === 'yuv' ? like.bits : like.format === 'rgba16' ? 16 : 8;
  const channels = like.format === 'rgba' || like.format === 'rgba16' ? 4 : 1;
  const first: PlaneShape = { width, height, channels, bits, subsampling: SUBSAMPLING['4:4:4'], start: 0 };
  if (like.format !== 'yuv' && like.format !== 'yuv420') return [first];
  const subsampling = SUBSAMPLING[like.format === 'yuv' ? like.chroma : '4:2:0'];
  const size = { width: Math.ceil(width / subsampling.x), height: Math.ceil(height / subsampling.y) };
  const u = { ...first, ...size, subsampling, start: width * height };
  return [first, u, { ...u, start: u.start + u.width * u.height }];
}

/** A picture in the format of another, with all samples zero. */
export function createLike<P extends GreyPicture | Picture | DeepPicture>(like: P, { width, height }: Size): P {
  const shapes = planeShapesOf(like, { width, height });
  const length = shapes.reduce((samples, shape) => samples + shape.width * shape.height * shape.channels, 0);
  return { ...like, width, height, data: shapes[0].bits > 8 ? new Uint16Array(length) : new Uint8Array(length) };
}
