import { dot, lerp, times } from './lanes';

// A texture is its width and height as two integers, padded to a header, then LEVELS pictures of premultiplied RGBA,
// each half the size of the one before. Both sides divide by 2^(LEVELS − 1). It repeats beyond its edges.
export const HEADER_BYTES = 16;
export const LEVELS = 5;

const MAX_TAPS: f32 = 4;
/** In widths of a tap. */
const TAP_SPACING: f32 = 1.7;
/** A footprint counts as this much smaller than it is, as bilinear sampling blurs already. */
const SHARPNESS: f32 = 1.15;

/** How to average a texture over a pixel's footprint: a few taps along its longer axis, from one level or two. */
@unmanaged
export class Filter {
  /** From tap to tap, in texels of the first level. */
  step: v128;
  /** The address of the finer level, and its size. */
  texels: usize;
  width: i32;
  height: i32;
  /** Its texels to one of the first level. */
  scale: f32;
  /** The weight of the next level. */
  coarser: f32;
  taps: i32;
}

/** Sets a filter for the footprint whose longer axis is the (u, v) in `axis`, and whose shorter is `minor` long. */
export function setFilter(filter: Filter, texture: usize, axis: v128, minor: f32): void {
  const major = sqrt(dot(axis, axis));
  const taps = max<f32>(1, min(MAX_TAPS, ceil(major / (TAP_SPACING * max(minor, 1)))));
  // A float's exponent and mantissa are its logarithm, near enough.
  const bits = reinterpret<i32>(max<f32>(1, max(minor, major / taps) / SHARPNESS));
  const level = min((bits >> 23) - 127, LEVELS - 1);
  filter.width = load<i32>(texture) >> level;
  filter.height = load<i32>(texture, 4) >> level;
  const texelsBefore = (4 * (load<i32>(texture) * load<i32>(texture, 4) - filter.width * filter.height)) / 3;
  filter.texels = texture + HEADER_BYTES + 4 * texelsBefore;
  filter.scale = <f32>1 / <f32>(1 << level);
  // Levels are blended over the last half of an octave only, which spares most pixels the second one.
  filter.coarser = level == LEVELS - 1 ? 0 : <f32>(bits & 0x7fffff) / <f32>0x400000 - 1;
  filter.taps = <i32>taps;
  filter.step = times(axis, <f32>1 / taps);
}

/** The mean colour about the (u, v) in `spot`. */
export function sample(filter: Filter, spot: v128): v128 {
  const texels = filter.texels;
  const scale = filter.scale;
  const width = filter.width;
  const height = filter.height;
  let tap = f32x4.sub(spot, times(filter.step, <f32>(filter.taps - 1) * 0.5));
  let sum = f32x4.splat(0);
  for (let i = 0; i < filter.taps; i++, tap = f32x4.add(tap, filter.step)) {
    let colour = inline.always(bilinear(texels, width, height, times(tap, scale)));
    if (filter.coarser > 0) {
      const next = texels + 4 * width * height;
      const coarse = bilinear(next, width >> 1, height >> 1, times(tap, scale * 0.5));
      colour = lerp(colour, coarse, filter.coarser);
    }
    sum = f32x4.add(sum, colour);
  }
  return filter.taps == 1 ? sum : times(sum, <f32>1 / <f32>filter.taps);
}

function bilinear(texels: usize, width: i32, height: i32, spot: v128): v128 {
  const centred = f32x4.sub(spot, f32x4.splat(0.5));
  const corner = f32x4.floor(centred);
  // Adding 1.5 · 2²³ leaves a whole number in the low bits of a float, at less cost than a conversion.
  const indices = i32x4.sub(f32x4.add(corner, f32x4.splat(0xc00000)), f32x4.splat(0xc00000));
  const left = wrap(i32x4.extract_lane(indices, 0), width);
  const row = wrap(i32x4.extract_lane(indices, 1), height);
  const right = left + 1 == width ? 0 : left + 1;
  const low = texels + 4 * width * row;
  const high = row + 1 == height ? texels : low + 4 * width;
  const shares = f32x4.sub(centred, corner);
  const lower = lerp(texel(low + 4 * left), texel(low + 4 * right), f32x4.extract_lane(shares, 0));
  const upper = lerp(texel(high + 4 * left), texel(high + 4 * right), f32x4.extract_lane(shares, 0));
  return lerp(lower, upper, f32x4.extract_lane(shares, 1));
}

function wrap(index: i32, size: i32): i32 {
  if (<u32>index < <u32>size) return index;
  const rest = index % size;
  return rest < 0 ? rest + size : rest;
}

function texel(address: usize): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(v128.load8x8_u(address)));
}
