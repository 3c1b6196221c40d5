import type { GreyPicture, Picture, Rect, Size } from '@rollstitch/core';
import type { WarpKernel } from './kernel.ts';
import type { Mesh } from './mesh.ts';

/** A picture of any format. */
export type AnyPicture = GreyPicture | Picture;

/** One plane of a picture in the kernel's memory. */
export interface Plane extends Size {
  readonly address: number;
  readonly channels: 1 | 4;
  /** 2 for chroma, else 1. */
  readonly subsampling: 1 | 2;
}

/** A mesh with its vectors in the kernel's memory. */
export interface LoadedMesh extends Mesh {
  readonly address: number;
}

/** The bytes that a plane holds. */
export function byteLengthOf({ width, height, channels }: Omit<Plane, 'address'>): number {
  return width * height * channels;
}

/** The samples of a plane that belong to a region of its picture. The region starts at even coordinates. */
export function regionIn({ subsampling }: Pick<Plane, 'subsampling'>, { x, y, width, height }: Rect): Rect {
  return {
    x: x / subsampling,
    y: y / subsampling,
    width: Math.ceil(width / subsampling),
    height: Math.ceil(height / subsampling),
  };
}

/** Room for the planes of a picture, one after another as in its data. */
export function allocatePlanes(kernel: WarpKernel, format: AnyPicture['format'], { width, height }: Size): Plane[] {
  const full = { width, height, channels: format === 'rgba' ? 4 : 1, subsampling: 1 } as const;
  const chroma = { width: Math.ceil(width / 2), height: Math.ceil(height / 2), channels: 1, subsampling: 2 } as const;
  const shapes = format === 'yuv420' ? [full, chroma, chroma] : [full];
  let end = kernel.allocate(shapes.reduce((bytes, shape) => bytes + byteLengthOf(shape), 0));
  return shapes.map((shape) => {
    const address = end;
    end += byteLengthOf(shape);
    return { ...shape, address };
  });
}

/** Copies a picture into the kernel's memory. */
export function putPicture(kernel: WarpKernel, picture: AnyPicture): Plane[] {
  const planes = allocatePlanes(kernel, picture.format, picture);
  kernel.bytes(planes[0].address, picture.data.length).set(picture.data);
  return planes;
}

/** Copies planes out of the kernel's memory, as a picture of the same format as `like`. */
export function takePicture<P extends AnyPicture>(kernel: WarpKernel, planes: readonly Plane[], like: P): P {
  const [{ address, width, height }] = planes;
  const length = planes.reduce((bytes, plane) => bytes + byteLengthOf(plane), 0);
  return { ...like, width, height, data: kernel.bytes(address, length).slice() };
}

/** Copies a mesh into the kernel's memory. */
export function putMesh(kernel: WarpKernel, mesh: Mesh): LoadedMesh {
  return { ...mesh, address: kernel.put(mesh.vectors) };
}

/** Draws a plane through a mesh, to the address `target`. Beyond the source, its edge continues. */
export function resample(kernel: WarpKernel, source: Plane, mesh: LoadedMesh, target: number): void {
  kernel.scoped(() => kernel.call.resample(...tracing(kernel, source, mesh), source.address, source.channels, target));
}

/** The address of a new block of floats: how far inside the source each sample of a mesh's region lies, in pixels. */
export function measureDepth(
  kernel: WarpKernel,
  source: Omit<Plane, 'address' | 'channels'>,
  mesh: LoadedMesh,
): number {
  const { width, height } = regionIn(source, mesh.region);
  const depth = kernel.allocate(4 * width * height);
  kernel.scoped(() => kernel.call.measureDepth(...tracing(kernel, source, mesh), depth));
  return depth;
}

/** The arguments with which both kernels that follow a mesh begin. */
function tracing(kernel: WarpKernel, source: Omit<Plane, 'address' | 'channels'>, mesh: LoadedMesh): number[] {
  const { width, height } = regionIn(source, mesh.region);
  const row = kernel.allocate(16 * (width + 16));
  return [
    mesh.address,
    mesh.columns,
    mesh.spacing,
    source.subsampling,
    width,
    height,
    source.width,
    source.height,
    row,
  ];
}
