import { clamp, type Point } from '@rollstitch/core';

/** What a fit leaves at a point of the first frame, in half sides from its centre. */
export interface Residual extends Point {
  readonly error: Point;
}

/** Chosen on real pairs with global-shutter truth. From 100 up it starts to cost accuracy under true acceleration. */
const STIFFNESS = 30;
/** The standard deviation of k / (2 + k) for a shaking camera. */
const USUAL_SHARE = 0.5;
/** Errors count as shared within cells, this many to the longer side. More see finer errors, in fewer matches. */
const CELLS = 6;

/**
 * The weight λ of the term λ·(k / (2 + k))² that refining adds to the squared error. The paper has none.
 *
 * One pair tells k poorly: speeding up during a pan looks much like a shear in H. That does no harm to alignment, but
 * it distorts the rectified picture. Noise averages out over the matches; lens distortion and parallax do not, and would
 * decide k. So the weight grows with the error that neighbouring matches share after a free fit, and is zero for an
 * exact one.
 */
export function accelerationPrior(residuals: readonly Residual[]): number {
  const cellOf = (position: number): number => clamp(Math.floor(((position + 1) * CELLS) / 2), 0, CELLS - 1);
  const cells = Array.from({ length: CELLS * CELLS }, () => ({ count: 0, x: 0, y: 0, squares: 0 }));
  for (const { x, y, error } of residuals) {
    const cell = cells[CELLS * cellOf(y) + cellOf(x)];
    cell.count++;
    cell.x += error.x;
    cell.y += error.y;
    cell.squares += error.x ** 2 + error.y ** 2;
  }
  let [shared, total] = [0, 0];
  for (const cell of cells) {
    // The products of different matches' errors, in which noise cancels.
    if (cell.count > 1) shared += (cell.x ** 2 + cell.y ** 2 - cell.squares) / (cell.count - 1);
    total += cell.squares;
  }
  const variance = total / (2 * residuals.length);
  return STIFFNESS * Math.max(shared, 0) + variance / USUAL_SHARE ** 2;
}
