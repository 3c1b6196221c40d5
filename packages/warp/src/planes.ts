import type { DeepPicture, GreyPicture, Picture, Rect, Size } from '@rollstitch/core';
import { planeShapesOf, type PixelFormat, type PlaneShape } from '@rollstitch/core/internal';
import type { WarpKernel } from './kernel.ts';
import type { Mesh } from './mesh.ts';

/** A picture of any format. */
export type AnyPicture = GreyPicture | Picture | DeepPicture;

/** One plane of a picture in the kernel's memory. */
export interface Plane extends PlaneShape {
  readonly address: number;
}

/** Where a plane's samples lie. Without `subsampling` there is one to each pixel. */
type Lattice = Size & Partial<Pick<Plane, 'subsampling'>>;

const EVERY_PIXEL = { x: 1, y: 1 };

/** A mesh with its vectors in the kernel's memory. */
export interface LoadedMesh extends Mesh {
  readonly address: number;
}

/** The bytes that one pixel of a plane takes. */
export function pixelBytesOf({ channels, bits }: Pick<Plane, 'channels' | 'bits'>): number {
  return channels * Math.ceil(bits / 8);
}

/** The bytes that a plane holds. */
export function byteLengthOf(plane: PlaneShape): number {
  return plane.width * plane.height * pixelBytesOf(plane);
}

/** The samples of a plane that belong to a region of its picture. The region starts at even coordinates. */
export function regionIn({ subsampling: step = EVERY_PIXEL }: Lattice, { x, y, width, height }: Rect): Rect {
  return { x: x / step.x, y: y / step.y, width: Math.ceil(width / step.x), height: Math.ceil(height / step.y) };
}

/** The sample that no light gives in a plane of a picture: black, or neutral chroma. */
export function darkOf(picture: AnyPicture, plane: number, bits: number): number {
  if (!('colour' in picture)) return 0;
  return (plane > 0 ? 128 : picture.colour.fullRange ? 0 : 16) << (bits - 8);
}

/** Room for the planes of a picture, one after another as in its data. */
export function allocatePlanes(kernel: WarpKernel, like: PixelFormat, size: Size): Plane[] {
  const shapes = planeShapesOf(like, size);
  const address = kernel.allocate(shapes.reduce((bytes, shape) => bytes + byteLengthOf(shape), 0));
  return shapes.map((shape) => ({ ...shape, address: address + shape.start * Math.ceil(shape.bits / 8) }));
}

/** Copies a picture into the kernel's memory. */
export function putPicture(kernel: WarpKernel, picture: AnyPicture): Plane[] {
  const planes = allocatePlanes(kernel, picture, picture);
  const { buffer, byteOffset, byteLength } = picture.data;
  kernel.bytes(planes[0].address, byteLength).set(new Uint8Array(buffer, byteOffset, byteLength));
  return planes;
}

/** Copies planes out of the kernel's memory, as a picture of the same format as `like`. */
export function takePicture<P extends AnyPicture>(kernel: WarpKernel, planes: readonly Plane[], like: P): P {
  const [{ address, width, height, bits }] = planes;
  const length = planes.reduce((bytes, plane) => bytes + byteLengthOf(plane), 0);
  const bytes = kernel.take(address, length);
  return { ...like, width, height, data: bits > 8 ? new Uint16Array(bytes.buffer) : bytes };
}

/** Copies a mesh into the kernel's memory. */
export function putMesh(kernel: WarpKernel, mesh: Mesh): LoadedMesh {
  return { ...mesh, address: kernel.put(mesh.vectors) };
}

/** Draws a plane through a mesh, to the address `target`. Beyond the source, its edge continues. */
export function resample(kernel: WarpKernel, source: Plane, mesh: LoadedMesh, target: number): void {
  const { address, channels, bits } = source;
  kernel.scoped(() => kernel.call.resample(...tracing(kernel, source, mesh), address, channels, bits, target));
}

/** The address of a new block of floats: how far inside the source each sample of a mesh's region lies, in pixels. */
export function measureDepth(kernel: WarpKernel, source: Lattice, mesh: LoadedMesh): number {
  return traceFloats(kernel, 'measureDepth', source, mesh);
}

/** The address of a new block of floats: x of a mesh at each sample of its region. */
export function interpolateMesh(kernel: WarpKernel, plane: Lattice, mesh: LoadedMesh): number {
  return traceFloats(kernel, 'interpolateMesh', plane, mesh);
}

function traceFloats(
  kernel: WarpKernel,
  name: 'measureDepth' | 'interpolateMesh',
  plane: Lattice,
  mesh: LoadedMesh,
): number {
  const { width, height } = regionIn(plane, mesh.region);
  const floats = kernel.allocate(4 * width * height);
  kernel.scoped(() => kernel.call[name](...tracing(kernel, plane, mesh), floats));
  return floats;
}

/** The arguments with which the kernels that follow a mesh begin. */
function tracing(kernel: WarpKernel, source: Lattice, mesh: LoadedMesh): number[] {
  const { width, height } = regionIn(source, mesh.region);
  const { subsampling: step = EVERY_PIXEL } = source;
  const row = kernel.allocate(16 * (width + 16));
  return [mesh.address, mesh.columns, mesh.spacing, step.x, step.y, width, height, source.width, source.height, row];
}
