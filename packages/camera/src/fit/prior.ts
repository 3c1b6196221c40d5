import { NormalEquations } from '@rollstitch/math';
import { LAYERS } from '../path.ts';
import type { Link } from './link.ts';
import { KNOTS_PER_PERIOD, type UnknownCurve } from './unknowns.ts';

/*
 * Tracks between frames cannot see motion that repeats every frame, nor much of the acceleration in a single pair.
 * The prior settles both. Its weights are beside 1 for a good track: higher ones take less noise and parallax for
 * motion, and follow less of a jolt.
 */

/** A penalty at each control point: `weight` · (Σ `stencil[i]` · control[i])². */
export interface Term {
  readonly stencil: Float64Array;
  readonly weight: number;
  /** The weight where nothing was tracked, if that is another. */
  readonly untracked?: number;
}

const [VALUE, SPEED, ACCELERATION, JERK] = [[1], [-1, 1], [1, -2, 1], [-1, 3, -3, 1]].map((stencil) =>
  Float64Array.from(stencil),
);

/** How much more a lone pair distrusts acceleration, which it cannot tell from parallax. More pairs soon can. */
const LONE_PAIR_STIFFNESS = 300;
/** The mean of a vibration over one period. It is the longest stencil. */
export const PERIOD_MEAN = new Float64Array(KNOTS_PER_PERIOD.vibration).fill(1 / KNOTS_PER_PERIOD.vibration);
/** Control points from which a vibration's next is predicted: two for each tone, and some for the noise. */
const PREDICTOR_ORDER = 14;

/** The terms of a curve's prior. That of a vibration is learnt from the `values` so far, if there are any. */
export function priorOf(curve: UnknownCurve, linkCount: number, values?: Float64Array): Term[] {
  const stiffness = 1 + LONE_PAIR_STIFFNESS / linkCount ** 4;
  switch (curve.layer) {
    // Where nothing was tracked, the price on speed bridges a few frames and brings the camera to rest over more.
    case 'turn':
      return [
        { stencil: SPEED, weight: 1e-6, untracked: 0.002 },
        { stencil: ACCELERATION, weight: 0.1 * stiffness },
        { stencil: JERK, weight: 1 },
      ];
    // Hands mostly turn, so travel is stiff. Its price on speed leaves to the lens whatever keystone a turn can explain.
    case 'travel':
      return [
        { stencil: SPEED, weight: 0.02, untracked: 0.3 },
        { stencil: ACCELERATION, weight: 1.5 * stiffness },
        { stencil: JERK, weight: 0.3 },
      ];
    // Vibration averages to zero, and pays for its size. Once its tones are known, it pays for straying from them.
    case 'vibration': {
      const predictor = values && fitPredictor(curve, values);
      return predictor
        ? [
            { stencil: predictor, weight: 30 },
            { stencil: VALUE, weight: 0.005, untracked: 1 },
          ]
        : [
            { stencil: PERIOD_MEAN, weight: 2 },
            { stencil: VALUE, weight: 0.03, untracked: 1 },
          ];
    }
  }
}

/**
 * The stencil that leaves least of a vibration: its linear predictor (Makhoul 1975). It passes a motor's tones for
 * free, even one so near a multiple of the frame rate that the tracks barely show it.
 */
function fitPredictor({ columns, count }: UnknownCurve, values: Float64Array): Float64Array | undefined {
  const order = PREDICTOR_ORDER;
  const system = new NormalEquations(order);
  const past = new Float64Array(order);
  for (let control = order; control < count; control++) {
    for (let k = 0; k < LAYERS.vibration.size; k++) {
      for (let i = 0; i < order; i++) past[i] = values[columns[control - order + i] + k];
      system.addRow(past, -values[columns[control] + k]);
    }
  }
  const solution = system.solve();
  if (!solution) return undefined;
  const length = Math.hypot(...solution, 1);
  return Float64Array.of(...solution, 1).map((share) => share / length);
}

/** Calls `penalise` with each penalty of a curve's prior, and the position of the link that it lies near. */
export function forEachPenalty(
  { layer, columns, start, spacing, count }: UnknownCurve,
  terms: readonly Term[],
  links: readonly Link[],
  penalise: (columns: Int32Array, stencil: Float64Array, weight: number, link: number) => void,
): void {
  const isTracked = (link: number): boolean => links[Math.max(link, 0)].tracks.length > 0;
  // Only changes of pose are observed, so the first is pinned.
  const origin: Term[] = layer === 'vibration' ? [] : [{ stencil: VALUE, weight: 1 }];
  for (const term of [...origin, ...terms]) {
    const { stencil, weight, untracked = weight } = term;
    const list = new Int32Array(stencil.length);
    const end = term === origin[0] ? 1 : count - stencil.length + 1;
    for (let control = 0, link = 0; control < end; control++) {
      while (link + 1 < links.length && links[link + 1].startTime <= start + control * spacing) link++;
      for (let k = 0; k < LAYERS[layer].size; k++) {
        for (let i = 0; i < list.length; i++) list[i] = columns[control + i] + k;
        penalise(list, stencil, isTracked(link) || isTracked(link - 1) ? weight : untracked, link);
      }
    }
  }
}

/** Σ `stencil[i]` · `values`[`columns[i]`]. */
export function applyStencil(columns: Int32Array, stencil: Float64Array, values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < columns.length; i++) sum += stencil[i] * values[columns[i]];
  return sum;
}
