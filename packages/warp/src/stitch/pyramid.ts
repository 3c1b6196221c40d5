import type { Size } from '@rollstitch/core';
import type { WarpKernel } from '../kernel.ts';

/** One level of a pyramid in the kernel's memory: for each pixel, a colour and a weight as four floats. */
export interface Level extends Size {
  readonly address: number;
}

/** A level counts as known where this share of its weight is there, so that holes are filled from near by. */
const KNOWN_WEIGHT = 1 / 2;

/** A level of zeros. */
export function createLevel(kernel: WarpKernel, { width, height }: Size): Level {
  const address = kernel.allocate(16 * width * height);
  kernel.floats(address, 4 * width * height).fill(0);
  return { address, width, height };
}

/** A level and `halvings` ever coarser ones. Its sides must halve that often. */
export function buildPyramid(kernel: WarpKernel, base: Level, halvings: number): Level[] {
  if (halvings === 0) return [base];
  const [width, height] = [base.width / 2, base.height / 2];
  const address = kernel.allocate(16 * width * height);
  kernel.call.reduce(base.address, address, width, height);
  return [base, ...buildPyramid(kernel, { address, width, height }, halvings - 1)];
}

/** The address of a level's enlargement to twice the size. */
export function enlarge(kernel: WarpKernel, { address, width, height }: Level, wraps = false): number {
  const fine = kernel.allocate(64 * width * height);
  kernel.call.expand(address, width, height, Number(wraps), fine);
  return fine;
}

/** Turns weighted colours into plain ones, and fills in smoothly where they lack weight. */
export function fillHoles(kernel: WarpKernel, base: Level, halvings: number): void {
  kernel.scoped(() => {
    const levels = buildPyramid(kernel, base, halvings);
    const top = levels[halvings];
    kernel.call.normalise(top.address, top.width * top.height);
    for (let i = halvings - 1; i >= 0; i--) {
      const { address, width, height } = levels[i];
      kernel.call.complete(address, enlarge(kernel, levels[i + 1]), width * height, i === 0 ? 1 : 1 / KNOWN_WEIGHT);
    }
  });
}

/** Sums a pyramid of weighted bands into its first level. */
export function collapse(kernel: WarpKernel, bands: readonly Level[], wraps: boolean): void {
  for (let i = bands.length - 1; i >= 0; i--) {
    const { address, width, height } = bands[i];
    kernel.call.normalise(address, width * height);
    if (i === bands.length - 1) continue;
    kernel.scoped(() => kernel.call.addLevel(address, enlarge(kernel, bands[i + 1], wraps), width * height));
  }
}
