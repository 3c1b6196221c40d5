// Positions and weights have 7 fractional bits. The four weights of a phase sum to 128 and reproduce a ramp exactly.

/** The bytes of a group of eight positions: 16-bit lanes of the pixel before each, and of its four weights. */
export const GROUP_BYTES = 80;
export const PIXEL = 0;
/** The outer weights are negative, and stored without their sign. */
export const WEIGHT_0 = 16;
export const WEIGHT_1 = 32;
export const WEIGHT_2 = 48;
export const WEIGHT_3 = 64;

/** V8 builds a literal vector anew each time round a loop. One that is loaded before the loop stays in a register. */
const CONSTANTS = memory.data<i32>([0x47800000, 127, 0x800080, 0x8000800]);

/** Turns `count` positions, held between 0 and `last`, into groups. NaN counts as 0. */
export function findTaps(positions: usize, count: i32, last: i32, groups: usize): void {
  // 2¹⁶ as a float: from there to 2¹⁷, the last bit is worth 1/128.
  const shift = v128.load32_splat(CONSTANTS);
  const fraction = v128.load32_splat(CONSTANTS, 4);
  const whole = v128.load32_splat(CONSTANTS, 8);
  const half = v128.load32_splat(CONSTANTS, 12);
  const most = f32x4.add(f32x4.splat(<f32>last), shift);
  for (const end = positions + 4 * count; positions < end; positions += 32, groups += GROUP_BYTES) {
    const low = i32x4.sub(f32x4.pmin(f32x4.pmax(shift, f32x4.add(v128.load(positions), shift)), most), shift);
    const high = i32x4.sub(f32x4.pmin(f32x4.pmax(shift, f32x4.add(v128.load(positions, 16), shift)), most), shift);
    const phase = i16x8.narrow_i32x4_u(v128.and(low, fraction), v128.and(high, fraction));
    const rest = i16x8.sub(whole, phase);
    const product = i16x8.shr_u(i16x8.mul(phase, rest), 3);
    const before = i16x8.shr_u(i16x8.add(i16x8.mul(product, rest), half), 12);
    const after = i16x8.shr_u(i16x8.add(i16x8.mul(product, phase), half), 12);
    const lean = i16x8.sub(before, after);
    v128.store(groups, i16x8.narrow_i32x4_u(i32x4.shr_u(low, 7), i32x4.shr_u(high, 7)), PIXEL);
    v128.store(groups, before, WEIGHT_0);
    v128.store(groups, i16x8.add(i16x8.add(rest, before), lean), WEIGHT_1);
    v128.store(groups, i16x8.sub(i16x8.add(phase, after), lean), WEIGHT_2);
    v128.store(groups, after, WEIGHT_3);
  }
}

/** The signed weight of one of the four taps of a pixel, given the pixel's lane in its group. */
export function weightOf(lane: usize, tap: i32): i32 {
  const size = <i32>load<u16>(lane + 16 * tap, WEIGHT_0);
  return tap == 0 || tap == 3 ? -size : size;
}
