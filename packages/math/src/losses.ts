/** A robust loss ρ(s) of a squared error s. Near zero it is s itself, so that inliers count as in least squares. */
export interface Loss {
  readonly cost: (squaredError: number) => number;
  /** ρ′(s): the weight of the error in iteratively reweighted least squares. */
  readonly weight: (squaredError: number) => number;
}

/** Quadratic up to `scale` and linear beyond. It is convex, so an outlier still pulls, but no harder than at `scale`. */
export function huberLoss(scale: number): Loss {
  const square = scale * scale;
  return {
    cost: (s) => (s <= square ? s : 2 * scale * Math.sqrt(s) - square),
    weight: (s) => (s <= square ? 1 : scale / Math.sqrt(s)),
  };
}

/** Logarithmic beyond `scale`: an outlier pulls less the farther it lies. */
export function cauchyLoss(scale: number): Loss {
  const square = scale * scale;
  return { cost: (s) => square * Math.log1p(s / square), weight: (s) => square / (square + s) };
}

/** Bounded: an outlier costs `scale` squared however far it lies. It needs a good start. */
export function gemanMcClureLoss(scale: number): Loss {
  const square = scale * scale;
  return { cost: (s) => (square * s) / (square + s), weight: (s) => (square / (square + s)) ** 2 };
}
