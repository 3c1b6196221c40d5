import { invalidOption, type GreyPicture, type Size, type Warp } from '@rollstitch/core';
import { checkChoice, planeShapesOf } from '@rollstitch/core/internal';
import { withKernel, type WarpKernel } from './kernel.ts';
import { sampleWarp } from './mesh.ts';
import { allocatePlanes, darkOf, measureDepth, putMesh, putPicture, resample, takePicture } from './planes.ts';
import type { AnyPicture, LoadedMesh, Plane } from './planes.ts';

/** Options of {@link remap}. */
export interface RemapOptions {
  /** What lies beyond the source: `transparent` (black without alpha), `black` or its `edge`. Default `transparent`. */
  readonly outside?: 'transparent' | 'black' | 'edge';
}

/** A picture drawn through a warp. */
export interface Remapped<P> {
  readonly picture: P;
  /** 255 where the pixel's centre lies within the source, else 0. */
  readonly coverage: GreyPicture;
}

/**
 * Draws a picture through a warp, bicubically and in its own format. The identity reproduces it exactly.
 * Nothing is averaged, so `shrink` a picture first if the warp makes it less than about two thirds the size.
 *
 * @example
 * const { picture, coverage } = remap(await pair.from.load(), motion.warp, pair.to);
 */
export function remap<P extends AnyPicture>(
  picture: P,
  warp: Warp,
  { width, height }: Size,
  { outside = 'transparent' }: RemapOptions = {},
): Remapped<P> {
  checkChoice('outside', outside, ['transparent', 'black', 'edge']);
  if (![width, height].every((side) => Number.isInteger(side) && side > 0)) {
    throw invalidOption('size', 'whole numbers of pixels above 0', `${width}×${height}`);
  }
  return withKernel((kernel) => {
    const mesh = putMesh(kernel, sampleWarp(warp, { x: 0, y: 0, width, height }, picture));
    const targets = drawPicture(kernel, picture, mesh);
    const [coverage] = allocatePlanes(kernel, { format: 'grey' }, mesh.region);
    planeShapesOf(picture, picture).forEach((source, plane) => {
      const { channels, bits, address, ...target } = targets[plane];
      const depth = measureDepth(kernel, source, mesh);
      const count = target.width * target.height;
      if (plane === 0) kernel.call.coverageOfDepth(depth, count, coverage.address);
      if (outside === 'edge') return;
      kernel.call.blankUncovered(depth, count, channels, bits, blankOf(picture, plane, bits, outside), address);
    });
    return {
      picture: takePicture(kernel, targets, picture),
      coverage: { format: 'grey', width, height, data: kernel.take(coverage.address, width * height) },
    };
  });
}

/** Draws every plane of a picture through a mesh, to new planes in the kernel's memory. */
export function drawPicture(kernel: WarpKernel, picture: AnyPicture, mesh: LoadedMesh): Plane[] {
  const targets = allocatePlanes(kernel, picture, mesh.region);
  kernel.scoped(() => {
    putPicture(kernel, picture).forEach((source, plane) => resample(kernel, source, mesh, targets[plane].address));
  });
  return targets;
}

/** The sample of a plane beyond the source. For RGBA it is the alpha. */
function blankOf(picture: AnyPicture, plane: number, bits: number, outside: 'transparent' | 'black'): number {
  const hasAlpha = picture.format === 'rgba' || picture.format === 'rgba16';
  return hasAlpha && outside === 'black' ? 2 ** bits - 1 : darkOf(picture, plane, bits);
}
