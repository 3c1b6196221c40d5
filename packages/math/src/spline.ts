/** Evenly spaced knots of a cubic B-spline in time. */
export interface Knots {
  readonly start: number;
  readonly spacing: number;
  /** The number of control points: three more than the spans. */
  readonly count: number;
}

/** The knots, `spacing` apart, of a spline that covers the times from `start` to `end`. */
export function coveringKnots(start: number, end: number, spacing: number): Knots {
  return { start, spacing, count: Math.max(1, Math.ceil((end - start) / spacing)) + 3 };
}

/**
 * Writes to `weights` how much each of four consecutive control points counts at `time`, and returns the index of
 * the first. Outside the knots the spline continues in a straight line.
 */
export function splineWeights({ start, spacing, count }: Knots, time: number, weights: Float64Array): number {
  const position = (time - start) / spacing;
  const first = Math.min(Math.max(Math.floor(position), 0), count - 4);
  const u = Math.min(Math.max(position - first, 0), 1);
  const v = 1 - u;
  const beyond = position - first - u;
  weights[0] = (v * v * v) / 6 - (beyond * v * v) / 2;
  weights[1] = 2 / 3 - u * u * (1 - u / 2) - (beyond * u) / 2;
  weights[2] = 2 / 3 - v * v * (1 - v / 2) + (beyond * v) / 2;
  weights[3] = (u * u * u) / 6 + (beyond * u * u) / 2;
  return first;
}
