import { distance, Matches, mean, type Fit, type Motion, type PointMap, type Readout } from '@rollstitch/core';
import { differentialMotion } from '@rollstitch/core/internal';
import { createRandom, gaussian } from '@rollstitch/math';

export const SIZE = { width: 1280, height: 720 };

/** A pair whose matches follow a map exactly. */
export function pairFollowing(map: PointMap, count = 100, seed = 0) {
  const random = createRandom(seed);
  const matches = Array.from({ length: count }, () => {
    const [x1, y1] = [random() * SIZE.width, random() * SIZE.height];
    const { x: x2, y: y2 } = map({ x: x1, y: y1 });
    return { x1, y1, x2, y2 };
  });
  return { from: SIZE, to: SIZE, matches: Matches.from(matches) };
}

/** A random motion of the paper's own model. */
export function ownMotion(seed: number, acceleration: number, readout: Readout = { ratio: 1, direction: 'down' }) {
  const random = createRandom(seed);
  const homography = Float64Array.from({ length: 8 }, () => 0.015 * gaussian(random));
  return differentialMotion({ size: SIZE, readout: { ...readout, source: 'given' }, homography, acceleration });
}

/** The motion of a fit that must have succeeded. */
export function motionOf<M extends Motion>(fit: Fit<M>) {
  if (!fit.ok) throw new Error(fit.reason);
  return fit.motion;
}

/** The mean reprojection error of a fit. */
export function errorOf(fit: Fit, matches: Matches) {
  const { forward } = motionOf(fit).warp;
  return mean([...matches].map(({ x1, y1, x2, y2 }) => distance(forward({ x: x1, y: y1 }), { x: x2, y: y2 })));
}
