import { invertMap, type PointMap, type Warp } from './warp.ts';

const FALLBACK_STEPS = 6;

/** The warp p ↦ p + `displacementAt`(p). Its inverse has no holes, even where the displacement folds the picture. */
export function displacementWarp(displacementAt: PointMap): Warp {
  const forward: PointMap = (point) => {
    const { x, y } = displacementAt(point);
    return { x: point.x + x, y: point.y + y };
  };
  return { forward, inverse: invertFolding(forward) };
}

/** The inverse of a map that moves neighbouring points alike. In a fold it settles for a point that lands close. */
export function invertFolding(map: PointMap): PointMap {
  const approach =
    (steps: number, gain: number): PointMap =>
    (target) => {
      let point = target;
      for (let step = 0; step < steps; step++) {
        const { x, y } = map(point);
        const share = step === 0 ? 1 : gain;
        point = { x: point.x + share * (target.x - x), y: point.y + share * (target.y - y) };
      }
      return point;
    };
  const exact = invertMap(map, approach(2, 1));
  const close = approach(FALLBACK_STEPS, 0.5);
  return (target) => {
    const point = exact(target);
    return Number.isNaN(point.x) ? close(target) : point;
  };
}
