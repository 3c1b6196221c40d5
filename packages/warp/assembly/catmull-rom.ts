// Positions and weights have 7 fractional bits. The four weights of a phase sum to 128 and reproduce a ramp exactly.
import { clamped } from './simd';

/** Four positions, held between 0 and `last`, in fixed point. NaN becomes 0. */
export function fixedPositions(positions: v128, last: i32): v128 {
  // From 2¹⁶ to 2¹⁷, the last bit of a float is worth 1/128.
  const shift = f32x4.splat(65536);
  return i32x4.sub(f32x4.add(clamped(positions, 0, <f32>last), shift), shift);
}

/** For eight phases, minus the weight of the tap that lies `128 + phase` away. */
export function lobe(phases: v128): v128 {
  const rest = i16x8.sub(i16x8.splat(128), phases);
  const product = i16x8.mul(i16x8.shr_u(i16x8.mul(phases, rest), 3), rest);
  return i16x8.shr_u(i16x8.add(product, i16x8.splat(2048)), 12);
}

/** The weight of the tap that lies `128 − phase` away, from the lobes on its own side and on the other. */
export function peak(phases: v128, nearLobe: v128, farLobe: v128): v128 {
  return i16x8.sub(i16x8.add(phases, i16x8.add(nearLobe, nearLobe)), farLobe);
}
