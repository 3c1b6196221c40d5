import type { RgbaPicture } from '@rollstitch/core';
import { pool } from '../pool.ts';

/** The radius over which an edge must hold its direction, and the one over which edges are then averaged. */
const [EDGE_RADIUS_PX, SPREAD_RADIUS_PX] = [3, 5];
/** In levels²: a squared step between a pixel's neighbours that counts as half an edge. */
const FAINT_STEP = 100;

/**
 * How much a small picture is made of edges and lines round each pixel, from 0 for sky, foliage and gravel to 1: the
 * squared coherence of the structure tensor. It comes in two parts a pixel, for upright edges and for lying ones.
 * Patches continue texture unnoticed, and a line that runs straight into a gap, but not one that runs across it.
 */
export function structureOf(picture: RgbaPicture): Float32Array {
  const { width, height, data } = picture;
  const tensors = new Float32Array(4 * width * height);
  for (let i = 4 * width; i < data.length - 4 * width; i += 4) {
    const [left, right, above, below] = [i - 4, i + 4, i - 4 * width, i + 4 * width];
    if (!(data[left + 3] && data[right + 3] && data[above + 3] && data[below + 3])) continue;
    const [x, y] = [data[right + 1] - data[left + 1], data[below + 1] - data[above + 1]];
    tensors[i] = x * x - y * y;
    tensors[i + 1] = 2 * x * y;
    tensors[i + 2] = x * x + y * y + FAINT_STEP;
  }
  const pooled = pool(tensors, picture, EDGE_RADIUS_PX);
  const coherences = new Float32Array(3 * width * height);
  for (let i = 0, at = 0; i < data.length; i += 4, at += 3) {
    if (tensors[i + 2] === 0) continue;
    const anisotropy = Math.hypot(pooled[i], pooled[i + 1]);
    const upright = (1 + pooled[i] / (anisotropy || 1)) / 2;
    const coherence = (anisotropy / pooled[i + 2]) ** 2;
    coherences.set([coherence * upright, coherence * (1 - upright), 1], at);
  }
  const spread = pool(coherences, picture, SPREAD_RADIUS_PX);
  return new Float32Array(2 * width * height).map(
    (_, i) => spread[3 * (i >> 1) + (i & 1)] / (spread[3 * (i >> 1) + 2] || 1),
  );
}
