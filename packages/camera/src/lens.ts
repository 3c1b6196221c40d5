import { NOWHERE, type Lens, type Point } from '@rollstitch/core';
import type { Vector3 } from '@rollstitch/math';

/** What is assumed when nothing tells: a pinhole of 64° along the longer side, as on most phones. */
export const USUAL_LENS: Lens = { focal: 1.6, distortion: [], centre: { x: 0, y: 0 }, source: 'assumed' };

const NEWTON_STEPS = 12;
/** In half sides: a thousandth of a pixel at 4K. */
const TOLERANCE = 5e-7;

/** The division model's denominator, 1 + d₁r² + d₂r⁴ + …, from r². */
export function divisorAt(distortion: readonly number[], square: number): number {
  let sum = 0;
  for (let i = distortion.length - 1; i >= 0; i--) sum = (sum + distortion[i]) * square;
  return 1 + sum;
}

/** The derivative of {@link divisorAt} with respect to r². */
export function divisorSlopeAt(distortion: readonly number[], square: number): number {
  let sum = 0;
  for (let i = distortion.length - 1; i >= 0; i--) sum = sum * square + (i + 1) * distortion[i];
  return sum;
}

/** The ray, of no particular length, along which a point of the sensor sees. The point is in half sides. */
export function unproject({ focal, distortion, centre }: Lens, point: Point, zoom = 1): Vector3 {
  const x = (point.x - centre.x) / zoom;
  const y = (point.y - centre.y) / zoom;
  return [x, y, focal * divisorAt(distortion, x * x + y * y)];
}

/** The point of the sensor, in half sides, that sees along a ray. NOWHERE if the lens cannot see it. */
export function project({ focal, distortion, centre }: Lens, ray: Vector3, zoom = 1): Point {
  // The point is s · (x, y), where s · z = focal · divisor(s² · aside). With d₁ alone that is a quadratic.
  const aside = ray[0] * ray[0] + ray[1] * ray[1];
  const z = ray[2] / focal;
  let s = 2 / (z + Math.sqrt(Math.max(z * z - 4 * aside * (distortion[0] ?? 0), 0)));
  for (let step = 0; step < NEWTON_STEPS && s > 0; step++) {
    const square = s * s * aside;
    const slope = z - 2 * s * aside * divisorSlopeAt(distortion, square);
    // Far outside the frame a polynomial folds back, and nothing there was measured.
    if (!(slope > 0)) break;
    const change = (divisorAt(distortion, square) - s * z) / slope;
    s += change;
    if (change * change * aside < TOLERANCE * TOLERANCE) {
      return { x: centre.x + zoom * s * ray[0], y: centre.y + zoom * s * ray[1] };
    }
  }
  return NOWHERE;
}
