// A texture is its width and height as two integers, padded to 16 bytes, then LEVELS pictures of premultiplied RGBA,
// each half the size of the one before. Both sides divide by 2^(LEVELS − 1). It repeats beyond its edges.
const HEADER_BYTES = 16;
const LEVELS = 5;
const MAX_TAPS: f32 = 4;
/** The texels that a pixel spans before the next level is blended in. Above 1, as bilinear sampling blurs already. */
const SHARPNESS: f32 = 1.45;

/** Fills a texture's smaller levels from its first. */
export function buildLevels(texture: usize): void {
  let width = load<i32>(texture);
  let height = load<i32>(texture, 4);
  let source = texture + HEADER_BYTES;
  for (let level = 1; level < LEVELS; level++, width >>= 1, height >>= 1) {
    let target = source + 4 * width * height;
    for (let y = 0; y < height; y += 2, source += 4 * width) {
      for (let x = 0; x < width; x += 2, source += 8, target += 4) {
        const columns = i16x8.add(v128.load8x8_u(source), v128.load8x8_u(source + 4 * width));
        const sum = i16x8.add(columns, v128.shuffle<i64>(columns, columns, 1, 0));
        const average = i16x8.shr_u(i16x8.add(sum, i16x8.splat(2)), 2);
        v128.store32_lane(target, i8x16.narrow_i16x8_u(average, average), 0);
      }
    }
  }
}

/**
 * The mean colour over a pixel's footprint about (u, v), in texels: a few taps along its longer axis (du, dv),
 * each as wide as `minor`, the length of its shorter one.
 */
export function sample(texture: usize, u: f32, v: f32, du: f32, dv: f32, minor: f32): v128 {
  const major = sqrt(du * du + dv * dv);
  const taps = min(MAX_TAPS, ceil(major / (SHARPNESS * max(minor, 1))));
  const spread = max(minor, major / taps) / SHARPNESS;
  if (taps <= 1) return trilinear(texture, u, v, spread);
  let sum = f32x4.splat(0);
  for (let tap: f32 = 0.5; tap < taps; tap += 1) {
    const along = tap / taps - 0.5;
    sum = f32x4.add(sum, trilinear(texture, u + along * du, v + along * dv, spread));
  }
  return f32x4.div(sum, f32x4.splat(taps));
}

function trilinear(texture: usize, u: f32, v: f32, spread: f32): v128 {
  if (spread <= 1) return bilinear(texture, 0, u, v);
  // A float's exponent and mantissa are its logarithm, near enough.
  const bits = reinterpret<i32>(spread);
  const level = (bits >> 23) - 127;
  if (level >= LEVELS - 1) return bilinear(texture, LEVELS - 1, u, v);
  const share = <f32>(bits & 0x7fffff) / <f32>0x800000;
  return lerp(bilinear(texture, level, u, v), bilinear(texture, level + 1, u, v), share);
}

// @ts-expect-error: AssemblyScript's decorator
@inline
function bilinear(texture: usize, level: i32, u: f32, v: f32): v128 {
  const width = load<i32>(texture) >> level;
  const height = load<i32>(texture, 4) >> level;
  const texelsBefore = (4 * (load<i32>(texture) * load<i32>(texture, 4) - width * height)) / 3;
  const texels = texture + HEADER_BYTES + 4 * texelsBefore;
  const scale = reinterpret<f32>((127 - level) << 23);
  const x = u * scale - 0.5;
  const y = v * scale - 0.5;
  const left = wrap(<i32>floor(x), width);
  const right = left + 1 == width ? 0 : left + 1;
  const row = wrap(<i32>floor(y), height);
  const low = texels + 4 * width * row;
  const high = row + 1 == height ? texels : low + 4 * width;
  const share = x - floor(x);
  const lower = lerp(texel(low + 4 * left), texel(low + 4 * right), share);
  return lerp(lower, lerp(texel(high + 4 * left), texel(high + 4 * right), share), y - floor(y));
}

// @ts-expect-error: AssemblyScript's decorator
@inline
function wrap(index: i32, size: i32): i32 {
  if (<u32>index < <u32>size) return index;
  const rest = index % size;
  return rest < 0 ? rest + size : rest;
}

// @ts-expect-error: AssemblyScript's decorator
@inline
function texel(address: usize): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(address))));
}

/** The colour `share` of the way from `a` to `b`. */
// @ts-expect-error: AssemblyScript's decorator
@inline
export function lerp(a: v128, b: v128, share: f32): v128 {
  return f32x4.add(a, f32x4.mul(f32x4.sub(b, a), f32x4.splat(share)));
}
