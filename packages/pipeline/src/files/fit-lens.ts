import { unproject } from '@rollstitch/camera';
import { mean, type Lens, type Size } from '@rollstitch/core';
import { NormalEquations } from '@rollstitch/math';
import type { Calibration } from './calibration.ts';

/** In radians: the step between the rays that are fitted, and the root mean square error at which a fit will do. */
const [STEP, TOLERANCE] = [0.002, 2e-4];
/** More terms would follow a calibration's wiggles in the corners, and run wild just beyond them. */
const MAX_TERMS = 4;

/** A ray's angle to the axis, where it lands in half sides, and how much of the picture lies there. */
type Sample = Readonly<Record<'angle' | 'radius' | 'weight', number>>;

/**
 * The division model that is nearest to a calibration's radial distortion, with as few terms as will do, and its error
 * in radians. Tangential terms are left out. `extent` is the picture's size in half sides.
 */
export function fitDistortion(
  calibration: Calibration,
  pinhole: Lens,
  extent: Size,
): { readonly lens: Lens; readonly error: number } {
  const { focal } = pinhole;
  const samples = sampleRays(calibration, focal, extent);
  const errorOf = (distortion: readonly number[]): number => {
    const lens = { ...pinhole, distortion, centre: { x: 0, y: 0 } };
    const miss = ({ angle, radius }: Sample): number =>
      Math.atan2(radius, unproject(lens, { x: radius, y: 0 })[2]) - angle;
    return Math.sqrt(
      mean(samples.map((one) => one.weight * miss(one) ** 2)) / mean(samples.map(({ weight }) => weight)),
    );
  };
  let distortion: number[] = [];
  for (let terms = 1; terms <= MAX_TERMS && errorOf(distortion) > TOLERANCE; terms++) {
    const system = new NormalEquations(terms);
    const unknowns = Array.from({ length: terms }, (_, i) => i);
    for (const { angle, radius, weight } of samples) {
      // The last factor turns an error of the divisor into one of the angle.
      const powers = unknowns.map((i) => radius ** (2 * i + 2));
      system.addEquation(
        unknowns,
        powers,
        radius / (focal * Math.tan(angle)) - 1,
        weight * (Math.sin(angle) ** 2 / radius) ** 2,
      );
    }
    distortion = [...(system.solve() ?? distortion)];
  }
  return { lens: { ...pinhole, distortion }, error: errorOf(distortion) };
}

/** Rays out to the picture's corner, or to where the calibration folds back for want of data. */
function sampleRays(calibration: Calibration, focal: number, { width, height }: Size): Sample[] {
  const samples: Sample[] = [];
  const step = STEP / Math.max(1, focal);
  for (let angle = step, last = 0; angle < Math.PI; angle += step) {
    const radius = focal * landing(calibration, angle);
    if (!(radius > last && radius < Math.hypot(width, height) / 2)) break;
    const outside = (side: number): number => Math.acos(Math.min(1, side / 2 / radius));
    samples.push({
      angle,
      radius,
      weight: (radius - last) * radius * (Math.PI / 2 - outside(width) - outside(height)),
    });
    last = radius;
  }
  return samples;
}

/** How many focal lengths from the centre a ray lands: by Kannala and Brandt's model, or by Brown's rational one. */
function landing({ model, coefficients }: Calibration, angle: number): number {
  const series = (x: number, terms: readonly number[]): number =>
    1 + terms.reduceRight((sum, k) => (sum + k) * x * x, 0);
  if (model === 'fisheye') return angle * series(angle, coefficients.slice(0, 4));
  const [k1, k2, , , k3 = 0, ...rest] = coefficients;
  const tangent = Math.tan(angle);
  return (tangent * series(tangent, [k1, k2, k3])) / series(tangent, rest.slice(0, 3));
}
