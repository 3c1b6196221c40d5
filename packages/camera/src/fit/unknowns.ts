import { coveringKnots, splineWeights, type Knots } from '@rollstitch/math';
import { LAYERS, type Curves, type Layer } from '../path.ts';

/**
 * Shake changes direction within a frame, travel is slow, and a motor's vibration has several cycles in a frame.
 * More knots follow faster motion, and cost time.
 */
export const KNOTS_PER_PERIOD: Readonly<Record<Layer, number>> = { turn: 3, travel: 1, vibration: 16 };

/** One spline of a path that is being fitted. */
export interface UnknownCurve extends Knots {
  readonly layer: Layer;
  /** For each control point, the first of its unknowns. */
  readonly columns: Int32Array;
}

/** The knots of a layer over the exposures from `start` to `end`. They lie on whole periods, so any two fits share them. */
export function knotsOf(layer: Layer, start: number, end: number): Knots {
  return coveringKnots(Math.floor(start - 0.5), Math.ceil(end + 0.5), 1 / KNOTS_PER_PERIOD[layer]);
}

/**
 * Numbers the control points of a path's splines from `firstColumn` on, and gives the column after the last.
 * They go by the time at which each stops counting, which keeps the system a narrow band.
 */
export function numberUnknowns(
  layers: readonly Layer[],
  [start, end]: readonly [number, number],
  firstColumn: number,
): { curves: UnknownCurve[]; nextColumn: number } {
  const curves = layers.map((layer) => {
    const knots = knotsOf(layer, start, end);
    return { ...knots, layer, columns: new Int32Array(knots.count) };
  });
  const controls = curves.flatMap((curve) =>
    Array.from(curve.columns, (_, i) => ({ curve, i, until: (i + 1) * curve.spacing })),
  );
  let nextColumn = firstColumn;
  for (const { curve, i } of controls.sort((a, b) => a.until - b.until)) {
    curve.columns[i] = nextColumn;
    nextColumn += LAYERS[curve.layer].size;
  }
  return { curves, nextColumn };
}

/** The path that values of the unknowns stand for. */
export function pathOf(curves: readonly UnknownCurve[], values: Float64Array): Curves {
  const entries = curves.map(({ layer, columns, start, spacing, count }) => {
    const { size } = LAYERS[layer];
    const controls = new Float64Array(size * count);
    for (let i = 0; i < count; i++) for (let k = 0; k < size; k++) controls[size * i + k] = values[columns[i] + k];
    return [layer, { start, spacing, count, controls }];
  });
  return Object.fromEntries(entries) as Curves;
}

/** Unknowns in a row that act on numbers of the pose in a row, each by the same share. */
export interface Block {
  readonly column: number;
  readonly first: number;
  readonly size: number;
  readonly share: number;
}

const [atStart, atEnd] = [new Float64Array(4), new Float64Array(4)];

/** How the change of pose from one time to a later one depends on the unknowns. */
export function blocksBetween(curves: readonly UnknownCurve[], startTime: number, endTime: number): Block[] {
  const blocks: Block[] = [];
  for (const curve of curves) {
    const { first, size } = LAYERS[curve.layer];
    const start = splineWeights(curve, startTime, atStart);
    const end = splineWeights(curve, endTime, atEnd);
    for (let i = Math.min(start, end); i < Math.max(start, end) + 4; i++) {
      const share =
        (i >= end && i < end + 4 ? atEnd[i - end] : 0) - (i >= start && i < start + 4 ? atStart[i - start] : 0);
      if (share !== 0) blocks.push({ column: curve.columns[i], first, size, share });
    }
  }
  return blocks;
}
