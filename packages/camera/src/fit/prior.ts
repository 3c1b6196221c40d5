import { LAYERS, type Layer } from '../path.ts';
import type { Link } from './link.ts';
import type { UnknownCurve } from './unknowns.ts';

/** The control points themselves, and their first, second and third differences. */
const STENCILS = [[1], [-1, 1], [1, -2, 1], [-1, 3, -3, 1]];

/**
 * The weights of a layer's value, speed, acceleration and jerk, where a good track weighs 1. Higher ones take less
 * noise and parallax for motion, and follow less of a jolt. Hands mostly turn, so travel is stiff; its small price on
 * speed leaves to the lens whatever keystone a turn can explain. Vibration pays for its size, so it averages to zero.
 */
export const WEIGHTS: Readonly<Record<Layer, number[]>> = {
  turn: [0, 1e-6, 0.1, 1],
  travel: [0, 0.02, 1.5, 0.3],
  vibration: [0.1, 0, 0, 0],
};
/** Where nothing was tracked, speed costs this: the path bridges a few frames and comes to rest over more. */
const UNTRACKED_SPEED: Readonly<Record<Layer, number>> = { turn: 0.002, travel: 0.3, vibration: 0 };
/** How much more a lone pair distrusts acceleration, which it cannot tell from parallax. More pairs soon can. */
const LONE_PAIR_STIFFNESS = 300;

/**
 * Calls `penalise` with each term of the prior: `weight` · (Σ `stencil[i]` · x[`columns[i]`])², near the link at `link`.
 * Tracks between frames cannot see motion that repeats every frame, nor much of the acceleration in a single pair.
 * The prior settles both: toward little jerk, and toward constant velocity.
 */
export function forEachPenalty(
  curves: readonly UnknownCurve[],
  links: readonly Link[],
  readoutRatio: number,
  penalise: (columns: Int32Array, stencil: readonly number[], weight: number, link: number) => void,
): void {
  const lists = STENCILS.map((stencil) => new Int32Array(stencil.length));
  const stiffness = 1 + LONE_PAIR_STIFFNESS / links.length ** 4;
  const isTracked = (link: number): boolean => (links.at(Math.max(link, 0))?.tracks.length ?? 0) > 0;
  for (const { layer, columns, start, spacing, count } of curves) {
    for (let control = 0, link = 0; control < count; control++) {
      while (link + 1 < links.length && links[link + 1].startTime <= start + control * spacing) link++;
      for (let order = 0; order < STENCILS.length && control + order < count; order++) {
        let weight = WEIGHTS[layer][order];
        // Vibration is seen only during the readout. A shorter one must not make it cheaper.
        if (layer === 'vibration') weight /= Math.max(readoutRatio, 0.1);
        // Only changes of pose are observed, so the first is pinned.
        if (order === 0 && control === 0) weight ||= 1;
        if (order === 1 && !isTracked(link) && !isTracked(link - 1)) weight += UNTRACKED_SPEED[layer];
        if (order === 2) weight *= stiffness;
        for (let k = 0; weight > 0 && k < LAYERS[layer].size; k++) {
          for (let i = 0; i <= order; i++) lists[order][i] = columns[control + i] + k;
          penalise(lists[order], STENCILS[order], weight, link);
        }
      }
    }
  }
}

/** Σ `stencil[i]` · `values`[`columns[i]`]. */
export function applyStencil(columns: Int32Array, stencil: readonly number[], values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < columns.length; i++) sum += stencil[i] * values[columns[i]];
  return sum;
}
