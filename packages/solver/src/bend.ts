/**
 * The range of the bend a = k / (2 + k): k from −1.9 to 198. At the ends, nearly all of the motion is acceleration.
 */
export const MIN_BEND = -19;
export const MAX_BEND = 0.99;

/**
 * One pair tells k poorly: speeding up during a pan looks much like a shear in H. That does no harm to alignment, but
 * it bends the rectified picture, and the errors that decide it (lens distortion, parallax) do not average out over
 * the matches. So fits minimise the squared error times this factor: a bend must earn its place by removing a share
 * of the error. Data that the model fits exactly is still fitted exactly.
 */
export function bendPenalty(bend: number): number {
  return 1 + BEND_STIFFNESS * bend * bend;
}

export const BEND_STIFFNESS = Number((globalThis as any).process?.env.STIFF ?? 10);

const SCAN_STEPS = 40;
const GOLDEN_STEPS = 50;
const GOLDEN_SHARE = (3 - Math.sqrt(5)) / 2;

/** The bend that minimises the penalised squared error. */
export function chooseBend(squaredErrorAt: (bend: number) => number, start: number): number {
  const cost = (bend: number): number => squaredErrorAt(bend) * bendPenalty(bend);
  // The scan is even in arctan a, so that it is finest round a steady motion.
  const [first, last] = [Math.atan(MIN_BEND), Math.atan(MAX_BEND)];
  const step = (last - first) / SCAN_STEPS;
  let best = { bend: 0, cost: cost(0) };
  const consider = (bend: number): boolean => {
    const candidate = { bend, cost: cost(bend) };
    if (candidate.cost < best.cost) best = candidate;
    return best === candidate;
  };
  consider(start);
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
