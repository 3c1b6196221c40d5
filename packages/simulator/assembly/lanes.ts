/** Four lanes times a number. */
export function times(lanes: v128, factor: f32): v128 {
  return f32x4.mul(lanes, f32x4.splat(factor));
}

/** The lanes `share` of the way from `a` to `b`. */
export function lerp(a: v128, b: v128, share: f32): v128 {
  return f32x4.add(a, times(f32x4.sub(b, a), share));
}

/** The scalar product of the first three lanes. */
export function dot(a: v128, b: v128): f32 {
  const product = f32x4.mul(a, b);
  return f32x4.extract_lane(product, 0) + f32x4.extract_lane(product, 1) + f32x4.extract_lane(product, 2);
}
