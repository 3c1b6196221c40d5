import type { GreyPicture, Size } from '@rollstitch/core';
import type { FeatureKernel } from './kernel.ts';

/** `MARGIN` and the size of `Level` in `assembly/pyramid.ts`. */
const MARGIN_PX = 16;
const LEVEL_BYTES = 16;
/** No level but the first has a shorter side. */
const MIN_SIDE_PX = 16;

/** One level of a {@link Pyramid}. */
export interface Level extends Size {
  /** The address of the kernel's record of it. */
  readonly address: number;
}

/** A picture at successive halvings, in a kernel's memory. */
export interface Pyramid extends Size {
  readonly kernel: FeatureKernel;
  /** Finest first. The address of the first also stands for the whole pyramid. */
  readonly levels: readonly Level[];
}

/** The pyramid of a picture. It takes the memory of `spare`, if that has its size. */
export function buildPyramid(kernel: FeatureKernel, picture: GreyPicture, spare?: Pyramid): Pyramid {
  const { width, height } = picture;
  const levels = spare?.width === width && spare.height === height ? spare.levels : allocateLevels(kernel, picture);
  kernel.scoped(() => {
    const row = kernel.allocate(2 * (width + 2 * MARGIN_PX));
    kernel.call.smoothBytes(kernel.put(picture.data), levels[0].address, row);
    for (let i = 1; i < levels.length; i++) kernel.call.halve(levels[i - 1].address, levels[i].address, row);
  });
  return { kernel, levels, width, height };
}

function allocateLevels(kernel: FeatureKernel, picture: Size): Level[] {
  const count = 1 + Math.max(0, Math.floor(Math.log2(Math.min(picture.width, picture.height) / MIN_SIDE_PX)));
  const records = kernel.allocate(count * LEVEL_BYTES);
  return Array.from({ length: count }, (_, index): Level => {
    const [width, height] = [picture.width >> index, picture.height >> index];
    const stride = 2 * (width + 2 * MARGIN_PX);
    const origin = kernel.allocate(stride * (height + 2 * MARGIN_PX)) + MARGIN_PX * (stride + 2);
    const address = records + index * LEVEL_BYTES;
    kernel.integers(address, 4).set([origin, width, height, stride]);
    return { width, height, address };
  });
}
