import { dot, lerp, times } from './lanes';
import { Filter, sample, setFilter } from './texture';

/** A card as the pose of one scanline sees it. */
@unmanaged
class View {
  // These three take the ray (x, y, z) to (u·w, v·w, w, 0), with (u, v) in texels and w the inverse depth.
  perX: v128;
  perY: v128;
  atCentre: v128;
  texture: usize;
  /** The texture that multiplies it, or 0. */
  grain: usize;
  /** The grain's texels to one of the texture's. */
  grainScale: f32;
}

/** A card that may cover some pixels of a span. */
@unmanaged
class Candidate {
  view: View;
  /** At the current pixel; 0 if its ray misses the card or has passed it. */
  inverseDepth: f32;
  /** Whether its filters, which follow it in memory, are set. That is left until a pixel needs them. */
  filtered: bool;
}

const VIEW_BYTES = 64;
const FILTER_BYTES = 48;
const CANDIDATE_HEADER_BYTES = 16;
const CANDIDATE_BYTES = CANDIDATE_HEADER_BYTES + 2 * FILTER_BYTES;
/** Pixels that share their candidates and filters. */
const SPAN = 16;
const MAX_CANDIDATES = 256;
const candidates = memory.data(MAX_CANDIDATES * CANDIDATE_BYTES, 16);

let focalPx: f32, barrel: f32, fisheye: f32, gain: f32;

/** Sets the lens, and the exposure as a factor on sRGB values. */
export function setCamera(newFocalPx: f32, newBarrel: f32, newFisheye: f32, newGain: f32): void {
  focalPx = newFocalPx;
  barrel = newBarrel;
  fisheye = newFisheye;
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
    for (let i = 0; i < viewCount && count < MAX_CANDIDATES; i++) {
      const view = changetype<View>(views + i * VIEW_BYTES);
      const outside = v128.and(edgesPassed(view, first), edgesPassed(view, last));
      if (v128.any_true(outside)) continue;
      const candidate = candidateAt(count++);
      candidate.view = view;
      candidate.filtered = false;
    }
    for (let i = start; i < min(length, start + SPAN); i++) {
      const colour = trace(rayOf(x + stepX * <f32>i, y + stepY * <f32>i), count, zenith);
      const lanes = i32x4.trunc_sat_f32x4_s(f32x4.add(times(colour, gain), f32x4.splat(0.5)));
      const words = i16x8.narrow_i32x4_s(lanes, lanes);
      store<i32>(target + i * stride, i32x4.extract_lane(i8x16.narrow_i16x8_u(words, words), 0) | 0xff000000);
    }
  }
}

function rayOf(x: f32, y: f32): v128 {
  const perPixel: f32 = 1 / focalPx;
  const scale: f32 = (1 + barrel * (x * x + y * y) * perPixel * perPixel) * perPixel;
  const radius: f32 = scale * sqrt(x * x + y * y);
  if (fisheye == 0 || radius == 0) return f32x4(x * scale, y * scale, 1, 0);
  const k: f32 = 1 - fisheye;
  const angle: f32 = k > 0 ? Mathf.atan(k * radius) / k : radius;
  return f32x4(x * scale, y * scale, radius / Mathf.tan(angle), 0);
}

function meet(view: View, ray: v128): v128 {
  const alongX = f32x4.mul(view.perX, v128.shuffle<f32>(ray, ray, 0, 0, 0, 0));
  const alongY = f32x4.mul(view.perY, v128.shuffle<f32>(ray, ray, 1, 1, 1, 1));
  return f32x4.add(f32x4.add(alongX, alongY), f32x4.mul(view.atCentre, v128.shuffle<f32>(ray, ray, 2, 2, 2, 2)));
}

/** A mask of the four edges of a card beyond which a ray passes. A ray that points away passes at least two. */
function edgesPassed(view: View, ray: v128): v128 {
  const met = meet(view, ray);
  const limits = f32x4.mul(
    f32x4.convert_i32x4_s(v128.load64_zero(view.texture)),
    v128.shuffle<f32>(met, met, 2, 2, 2, 2),
  );
  return f32x4.le(v128.shuffle<f32>(met, f32x4.sub(limits, met), 0, 1, 4, 5), f32x4.splat(0));
}

function candidateAt(index: i32): Candidate {
  return changetype<Candidate>(candidates + index * CANDIDATE_BYTES);
}

/** Lays the candidates that a ray meets over one another, nearest first, and over the sky. */
function trace(ray: v128, count: i32, zenith: v128): v128 {
  for (let i = 0; i < count; i++) {
    const view = candidateAt(i).view;
    const missed = v128.any_true(edgesPassed(view, ray));
    candidateAt(i).inverseDepth = missed ? 0 : f32x4.extract_lane(meet(view, ray), 2);
  }
  let colour = f32x4.splat(0);
  let clear: f32 = 1;
  while (clear > 0.002) {
    let nearest = -1;
    let inverseDepth: f32 = 0;
    for (let i = 0; i < count; i++) {
      if (candidateAt(i).inverseDepth > inverseDepth) inverseDepth = candidateAt((nearest = i)).inverseDepth;
    }
    if (nearest < 0) return f32x4.add(colour, times(sky(ray, zenith), clear));
    const layer = shade(candidateAt(nearest), ray, <f32>1 / inverseDepth);
    candidateAt(nearest).inverseDepth = 0;
    colour = f32x4.add(colour, times(layer, clear));
    clear *= <f32>1 - f32x4.extract_lane(layer, 3) * <f32>(1.0 / 255);
  }
  return colour;
}

function shade(candidate: Candidate, ray: v128, depth: f32): v128 {
  const view = candidate.view;
  const spot = times(meet(view, ray), depth);
  const filter = changetype<Filter>(changetype<usize>(candidate) + CANDIDATE_HEADER_BYTES);
  const grainFilter = changetype<Filter>(changetype<usize>(filter) + FILTER_BYTES);
  if (!candidate.filtered) {
    const alongX = slope(view.perX, spot, depth);
    const alongY = slope(view.perY, spot, depth);
    const major = dot(alongX, alongX) > dot(alongY, alongY) ? alongX : alongY;
    const minor = sqrt(min(dot(alongX, alongX), dot(alongY, alongY)));
    setFilter(filter, view.texture, major, minor);
    if (view.grain) setFilter(grainFilter, view.grain, times(major, view.grainScale), minor * view.grainScale);
    candidate.filtered = true;
  }
  const colour = sample(filter, spot);
  if (view.grain == 0 || f32x4.extract_lane(colour, 3) == 0) return colour;
  const grain = times(sample(grainFilter, times(spot, view.grainScale)), 1.0 / 128);
  return f32x4.mul(colour, f32x4.replace_lane(grain, 3, 1));
}

/** How (u, v) changes from one pixel to the next, given a view's `perX` or `perY`. */
function slope(perUnit: v128, spot: v128, depth: f32): v128 {
  return times(f32x4.sub(perUnit, times(spot, f32x4.extract_lane(perUnit, 2))), depth / focalPx);
}

function sky(ray: v128, zenith: v128): v128 {
  const height = abs(dot(ray, zenith)) / sqrt(dot(ray, ray));
  return lerp(f32x4(214, 228, 238, 255), f32x4(38, 104, 200, 255), (1.4 * height) / (height + 0.4));
}
