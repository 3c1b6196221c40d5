import type { Blender } from './preview.ts';

/**
 * Averages all frames that show a pixel, each weighted by the distance from its edge. It ignores the seams, so
 * misalignment shows as double edges: the blend for judging an alignment.
 *
 * @example
 * stitch({ blend: linearBlend(), exposure: false });
 */
export function linearBlend(): Blender {
  return ({ layers }) => ({ weights: layers.map(({ depth }) => depth.map((inside) => Math.max(inside, 0))) });
}
