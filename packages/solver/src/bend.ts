/**
 * The range of the bend a = k / (2 + k): k from −1.9 to 198. At the ends, nearly all of the motion is acceleration.
 */
export const MIN_BEND = -19;
export const MAX_BEND = 0.99;

/** Chosen on real pairs with global-shutter truth. From 100 up it starts to cost accuracy under true acceleration. */
const STIFFNESS = 30;
/** The standard deviation of the bend of a shaking camera. */
const USUAL_BEND = 0.5;

/**
 * The weight λ of the term λ·a² that fits add to their squared error.
 *
 * One pair tells k poorly: speeding up during a pan looks much like a shear in H. That does no harm to alignment, but
 * it bends the rectified picture. Noise averages out over the matches; lens distortion and parallax do not, and would
 * decide k. So the weight grows with the error that neighbouring matches share, and is zero for an exact fit.
 *
 * @param sharedError The part of the sum of squared errors that neighbours share.
 * @param variance The mean squared error of one equation.
 */
export function bendPrior(sharedError: number, variance: number): number {
  return STIFFNESS * sharedError + variance / USUAL_BEND ** 2;
}

const SCAN_STEPS = 40;
const GOLDEN_STEPS = 50;
const GOLDEN_SHARE = (3 - Math.sqrt(5)) / 2;

/** The bend of least cost: the best of a scan, then a golden-section search round it. */
export function chooseBend(cost: (bend: number) => number): number {
  // The scan is even in arctan a, so that it is finest round a steady motion.
  const [first, last] = [Math.atan(MIN_BEND), Math.atan(MAX_BEND)];
  const step = (last - first) / SCAN_STEPS;
  let best = { bend: 0, cost: cost(0) };
  const consider = (bend: number): boolean => {
    const candidate = { bend, cost: cost(bend) };
    if (candidate.cost < best.cost) best = candidate;
    return best === candidate;
  };
  for (let i = 0; i <= SCAN_STEPS; i++) consider(Math.tan(first + i * step));

  let low = Math.tan(Math.max(Math.atan(best.bend) - step, first));
  let high = Math.tan(Math.min(Math.atan(best.bend) + step, last));
  for (let i = 0; i < GOLDEN_STEPS; i++) {
    const middle = best.bend;
    const upwards = high - middle > middle - low;
    const probe = middle + GOLDEN_SHARE * ((upwards ? high : low) - middle);
    if (consider(probe)) [low, high] = upwards ? [middle, high] : [low, middle];
    else [low, high] = upwards ? [low, probe] : [probe, high];
  }
  return best.bend;
}
