import { lerp, sample } from './texture';

/** A card as the pose of one scanline sees it. */
@unmanaged
class View {
  // These three take the ray (x, y, 1) to (u·w, v·w, w, 0), with (u, v) in texels and w the inverse depth.
  perX: v128;
  perY: v128;
  atCentre: v128;
  texture: usize;
  /** The texture that multiplies it, or 0. */
  grain: usize;
  /** The grain's texels to one of the texture's. */
  grainScale: f32;
}

const VIEW_BYTES = 64;
/** Pixels that share one list of the cards that may cover them. */
const SPAN = 16;
const MAX_CARDS = 512;
const candidates = memory.data(4 * MAX_CARDS);
const depths = memory.data(4 * MAX_CARDS);

let focalPx: f32, barrel: f32, gain: f32;

/** Sets the lens, and the exposure as a factor on sRGB values. */
export function setCamera(newFocalPx: f32, newBarrel: f32, newGain: f32): void {
  focalPx = newFocalPx;
  barrel = newBarrel;
  gain = newGain;
}

/**
 * Draws `length` pixels of a row or column, `stride` bytes apart. The first lies (x, y) pixels from the picture's
 * centre, and each next (stepX, stepY) on. (upX, upY, upZ) is the zenith in the camera's axes.
 */
// prettier-ignore
export function drawScanline(
  views: usize, viewCount: i32, x: f32, y: f32, stepX: f32, stepY: f32, length: i32,
  upX: f32, upY: f32, upZ: f32, target: usize, stride: i32,
): void {
  const zenith = f32x4(upX, upY, upZ, 0);
  for (let start = 0; start < length; start += SPAN) {
    const first = rayOf(x + stepX * <f32>start, y + stepY * <f32>start);
    const last = rayOf(x + stepX * <f32>(start + SPAN), y + stepY * <f32>(start + SPAN));
    let count = 0;
    for (let i = 0; i < viewCount; i++) {
      const view = changetype<View>(views + i * VIEW_BYTES);
      const outside = v128.and(edgesPassed(view, first), edgesPassed(view, last));
      if (!v128.any_true(outside)) store<View>(candidates + 4 * count++, view);
    }
    for (let i = start; i < min(length, start + SPAN); i++) {
      const colour = trace(rayOf(x + stepX * <f32>i, y + stepY * <f32>i), count, zenith);
      const lanes = i32x4.trunc_sat_f32x4_s(f32x4.add(f32x4.mul(colour, f32x4.splat(gain)), f32x4.splat(0.5)));
      const words = i16x8.narrow_i32x4_s(lanes, lanes);
      store<i32>(target + i * stride, i32x4.extract_lane(i8x16.narrow_i16x8_u(words, words), 0) | 0xff000000);
    }
  }
}

// @ts-expect-error: AssemblyScript's decorator
@inline
function rayOf(x: f32, y: f32): v128 {
  const perPixel: f32 = 1 / focalPx;
  const scale: f32 = (1 + barrel * (x * x + y * y) * perPixel * perPixel) * perPixel;
  return f32x4(x * scale, y * scale, 1, 0);
}

// @ts-expect-error: AssemblyScript's decorator
@inline
function meet(view: View, ray: v128): v128 {
  const alongX = f32x4.mul(view.perX, v128.shuffle<f32>(ray, ray, 0, 0, 0, 0));
  return f32x4.add(f32x4.add(alongX, f32x4.mul(view.perY, v128.shuffle<f32>(ray, ray, 1, 1, 1, 1))), view.atCentre);
}

/** A mask of the four edges of a card beyond which a ray passes. A ray that points away passes at least two. */
// @ts-expect-error: AssemblyScript's decorator
@inline
function edgesPassed(view: View, ray: v128): v128 {
  const met = meet(view, ray);
  const limits = f32x4.mul(f32x4.convert_i32x4_s(v128.load64_zero(view.texture)), v128.shuffle<f32>(met, met, 2, 2, 2, 2));
  return f32x4.le(v128.shuffle<f32>(met, f32x4.sub(limits, met), 0, 1, 4, 5), f32x4.splat(0));
}

/** Lays the candidates that a ray meets over one another, nearest first, and over the sky. */
function trace(ray: v128, count: i32, zenith: v128): v128 {
  for (let i = 0; i < count; i++) {
    const view = load<View>(candidates + 4 * i);
    store<f32>(depths + 4 * i, v128.any_true(edgesPassed(view, ray)) ? 0 : f32x4.extract_lane(meet(view, ray), 2));
  }
  let colour = f32x4.splat(0);
  let clear: f32 = 1;
  while (clear > 0.002) {
    let nearest = -1;
    let inverseDepth: f32 = 0;
    for (let i = 0; i < count; i++) {
      if (load<f32>(depths + 4 * i) > inverseDepth) inverseDepth = load<f32>(depths + 4 * (nearest = i));
    }
    if (nearest < 0) return f32x4.add(colour, f32x4.mul(sky(ray, zenith), f32x4.splat(clear)));
    store<f32>(depths + 4 * nearest, 0);
    const layer = shade(load<View>(candidates + 4 * nearest), ray);
    colour = f32x4.add(colour, f32x4.mul(layer, f32x4.splat(clear)));
    clear *= 1 - f32x4.extract_lane(layer, 3) / 255;
  }
  return colour;
}

function shade(view: View, ray: v128): v128 {
  const met = meet(view, ray);
  const depth = f32x4.div(f32x4.splat(1), v128.shuffle<f32>(met, met, 2, 2, 2, 2));
  const spot = f32x4.mul(met, depth);
  // (du/dx, dv/dx, du/dy, dv/dy) in texels a pixel.
  const numerators = v128.shuffle<f32>(view.perX, view.perY, 0, 1, 4, 5);
  const denominators = v128.shuffle<f32>(view.perX, view.perY, 2, 2, 6, 6);
  const slopes = f32x4.mul(
    f32x4.sub(numerators, f32x4.mul(denominators, v128.shuffle<f32>(spot, spot, 0, 1, 0, 1))),
    f32x4.div(depth, f32x4.splat(focalPx)),
  );
  const squares = f32x4.mul(slopes, slopes);
  const alongX = f32x4.extract_lane(squares, 0) + f32x4.extract_lane(squares, 1);
  const alongY = f32x4.extract_lane(squares, 2) + f32x4.extract_lane(squares, 3);
  const du = alongX > alongY ? f32x4.extract_lane(slopes, 0) : f32x4.extract_lane(slopes, 2);
  const dv = alongX > alongY ? f32x4.extract_lane(slopes, 1) : f32x4.extract_lane(slopes, 3);
  const minor = sqrt(min(alongX, alongY));
  const u = f32x4.extract_lane(spot, 0);
  const v = f32x4.extract_lane(spot, 1);
  const colour = sample(view.texture, u, v, du, dv, minor);
  if (view.grain == 0 || f32x4.extract_lane(colour, 3) == 0) return colour;
  const s = view.grainScale;
  const grain = f32x4.mul(sample(view.grain, s * u, s * v, s * du, s * dv, s * minor), f32x4.splat(1.0 / 128));
  return f32x4.mul(colour, f32x4.replace_lane(grain, 3, 1));
}

function sky(ray: v128, zenith: v128): v128 {
  const height = max<f32>(0, dot(ray, zenith) / sqrt(dot(ray, ray)));
  return lerp(f32x4(214, 228, 238, 255), f32x4(38, 104, 200, 255), (1.4 * height) / (height + 0.4));
}

// @ts-expect-error: AssemblyScript's decorator
@inline
function dot(a: v128, b: v128): f32 {
  const product = f32x4.mul(a, b);
  return f32x4.extract_lane(product, 0) + f32x4.extract_lane(product, 1) + f32x4.extract_lane(product, 2);
}
