export function scaled(values: v128, factor: f32): v128 {
  return f32x4.mul(values, f32x4.splat(factor));
}

export function lerp(from: v128, to: v128, share: v128): v128 {
  return f32x4.add(from, f32x4.mul(f32x4.sub(to, from), share));
}

/** NaN becomes `least`. */
export function clamped(values: v128, least: f32, most: f32): v128 {
  return f32x4.pmin(f32x4.pmax(f32x4.splat(least), values), f32x4.splat(most));
}

/** Four bytes as floats. */
export function loadBytes(address: usize): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(address))));
}

/** Four floats, rounded and saturated, as the bytes of one word. */
export function packBytes(values: v128): i32 {
  // Adding 1.5 · 2²³ leaves the nearest integer in the low bits, which is faster than a conversion.
  const shift = f32x4.splat(12582912);
  const integers = i32x4.sub(f32x4.add(values, shift), shift);
  const words = i16x8.narrow_i32x4_s(integers, integers);
  return i32x4.extract_lane(i8x16.narrow_i16x8_u(words, words), 0);
}

/** Four samples of `bits` bits as floats. Above 8 bits a sample takes two bytes. */
export function loadSamples(address: usize, bits: i32): v128 {
  return bits > 8 ? f32x4.convert_i32x4_s(v128.load16x4_u(address)) : loadBytes(address);
}

/** Four floats, rounded and saturated, as samples of `bits` bits. */
export function storeSamples(address: usize, values: v128, bits: i32): void {
  if (bits > 8) {
    const integers = i32x4.trunc_sat_f32x4_s(f32x4.nearest(clamped(values, 0, <f32>(((<i32>1) << bits) - 1))));
    v128.store64_lane(address, i16x8.narrow_i32x4_u(integers, integers), 0);
  } else store<i32>(address, packBytes(values));
}

/** The bytes that a sample of `bits` bits takes. */
export function bytesOf(bits: i32): i32 {
  return (bits + 7) >> 3;
}
