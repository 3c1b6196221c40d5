// The energy of Brox et al. (2004), with Zimmer et al.'s (2011) normalised data terms, as a linear system.
import { GREY_LEVEL } from '../pyramid';
import { Sampler, SUBPIXELS } from '../sampler';
import { extendPlanes, Field } from './field';
import { add, all, div, dot, mul, sub } from './floats';

// The planes of the work space.
/** The mean of the source and the warped target, their difference, and a mask of where the target is seen. */
const MEAN = 0;
const CHANGE = 1;
const SEEN = 2;
/** Two planes: how strongly each pixel is tied to its right neighbour, and to its lower one. */
export const LINKS = 3;
/** Five planes: xx, xy and yy of the inverse of each pixel's 2×2 block, then x and y of its right side. */
export const SYSTEM = 5;

const SMOOTHNESS: f32 = 20;
/** Brightness counts for less than its gradient, which a change of exposure disturbs less. */
const BRIGHTNESS: f32 = 3;
const GRADIENT: f32 = 10;
/** The weak pull of the remainder to zero, which decides only where nothing else does. */
const PULL: f32 = 0.001;
/** The squared gradient, in grey levels a pixel, below which it is noise. */
const NOISE: f32 = 0.3;
/** The squares below which the two robust losses, √(s² + ε), are quadratic. */
const DATA_EPSILON: f32 = 0.01;
const SMOOTH_EPSILON: f32 = 0.003;

/** Fills the planes {@link LINKS} and {@link SYSTEM} for the present remainder. */
export function linearise(field: Field): void {
  extendPlanes(field, field.remainder);
  warpTarget(field);
  weighLinks(field);
  buildSystem(field);
}

function warpTarget(field: Field): void {
  const source = field.source;
  const target = field.target;
  const plane = field.plane;
  const right = all(<f32>(target.width - 1));
  const bottom = all(<f32>(target.height - 1));
  const toGreyLevels = all(1 / <f32>GREY_LEVEL);
  for (let y = 0; y < source.height; y++) {
    let columns = f32x4(0, 1, 2, 3);
    for (let x = 0; x < source.width; x += 4, columns = add(columns, all(4))) {
      const i = y * field.stride + 4 * x;
      const xs = add(columns, add(v128.load(field.guess + i), v128.load(field.remainder + i)));
      const ys = add(all(<f32>y), add(v128.load(field.guess + i + plane), v128.load(field.remainder + i + plane)));
      const heldX = f32x4.pmin(f32x4.pmax(all(0), xs), right);
      const heldY = f32x4.pmin(f32x4.pmax(all(0), ys), bottom);
      const fixedX = i32x4.trunc_sat_f32x4_s(mul(heldX, all(SUBPIXELS)));
      const fixedY = i32x4.trunc_sat_f32x4_s(mul(heldY, all(SUBPIXELS)));
      const there = mul(f32x4.convert_i32x4_s(Sampler.at(target, fixedX, fixedY)), toGreyLevels);
      const here = mul(f32x4.convert_i32x4_s(v128.load16x4_u(source.origin + y * source.stride + 2 * x)), toGreyLevels);
      v128.store(field.work + MEAN * plane + i, mul(add(here, there), all(0.5)));
      v128.store(field.work + CHANGE * plane + i, sub(there, here));
      v128.store(field.work + SEEN * plane + i, v128.and(f32x4.eq(xs, heldX), f32x4.eq(ys, heldY)));
    }
  }
  extendPlanes(field, field.work + MEAN * plane);
}

/** Links that would leave the picture stay zero, as the work space began. */
function weighLinks(field: Field): void {
  const stride = field.stride;
  const plane = field.plane;
  const width = field.source.width;
  const links = field.work + LINKS * plane;
  for (let y = 0; y < field.source.height; y++) {
    const hasLower = i32x4.splat(y < field.source.height - 1 ? -1 : 0);
    for (let i = y * stride, end = i + 4 * width; i < end; i += 16) {
      const u = field.remainder + i;
      const v = u + plane;
      const ux = sub(v128.load(u, 4), v128.load(u));
      const uy = sub(v128.load(u + stride), v128.load(u));
      const vx = sub(v128.load(v, 4), v128.load(v));
      const vy = sub(v128.load(v + stride), v128.load(v));
      const roughness = add(dot(ux, ux, uy, uy), dot(vx, vx, vy, vy));
      const link = div(all(SMOOTHNESS), f32x4.sqrt(add(roughness, all(SMOOTH_EPSILON))));
      v128.store(links + i, link);
      v128.store(links + i + plane, v128.and(link, hasLower));
    }
    store<f32>(links + y * stride + 4 * (width - 1), 0);
  }
}

/** In the names, x and y are derivatives across the picture and z the change from source to target. */
function buildSystem(field: Field): void {
  const stride = field.stride;
  const plane = field.plane;
  const half = all(0.5);
  const one = all(1);
  const noise = all(NOISE);
  const epsilon = all(DATA_EPSILON);
  for (let y = 0; y < field.source.height; y++) {
    for (let i = y * stride, end = i + 4 * field.source.width; i < end; i += 16) {
      const mean = field.work + MEAN * plane + i;
      const twice = add(v128.load(mean), v128.load(mean));
      const ix = mul(sub(v128.load(mean + 4), v128.load(mean - 4)), half);
      const iy = mul(sub(v128.load(mean + stride), v128.load(mean - stride)), half);
      const ixx = sub(add(v128.load(mean + 4), v128.load(mean - 4)), twice);
      const iyy = sub(add(v128.load(mean + stride), v128.load(mean - stride)), twice);
      const falling = add(v128.load(mean + stride + 4), v128.load(mean - stride - 4));
      const ixy = mul(sub(falling, add(v128.load(mean + stride - 4), v128.load(mean - stride + 4))), all(0.25));
      const change = field.work + CHANGE * plane + i;
      const iz = v128.load(change);
      const ixz = mul(sub(v128.load(change + 4), v128.load(change - 4)), half);
      const iyz = mul(sub(v128.load(change + stride), v128.load(change - stride)), half);

      const seen = v128.load(field.work + SEEN * plane + i);
      const norm = div(one, add(dot(ix, ix, iy, iy), noise));
      const normX = div(one, add(dot(ixx, ixx, ixy, ixy), noise));
      const normY = div(one, add(dot(ixy, ixy, iyy, iyy), noise));
      const brightnessLoss = f32x4.sqrt(add(mul(mul(iz, iz), norm), epsilon));
      const gradientLoss = f32x4.sqrt(add(dot(mul(ixz, ixz), normX, mul(iyz, iyz), normY), epsilon));
      const w = mul(v128.and(div(all(BRIGHTNESS), brightnessLoss), seen), norm);
      const gradientWeight = v128.and(div(all(GRADIENT), gradientLoss), seen);
      const wx = mul(gradientWeight, normX);
      const wy = mul(gradientWeight, normY);

      const xx = add(mul(w, mul(ix, ix)), dot(wx, mul(ixx, ixx), wy, mul(ixy, ixy)));
      const xy = add(mul(w, mul(ix, iy)), mul(ixy, dot(wx, ixx, wy, iyy)));
      const yy = add(mul(w, mul(iy, iy)), dot(wx, mul(ixy, ixy), wy, mul(iyy, iyy)));
      const xz = add(mul(w, mul(ix, iz)), dot(wx, mul(ixx, ixz), wy, mul(ixy, iyz)));
      const yz = add(mul(w, mul(iy, iz)), dot(wx, mul(ixy, ixz), wy, mul(iyy, iyz)));

      const link = field.work + LINKS * plane + i;
      const upright = add(v128.load(link + plane), v128.load(link + plane - stride));
      const ties = add(add(add(v128.load(link), v128.load(link - 4)), upright), all(PULL));
      const scale = div(one, sub(mul(add(xx, ties), add(yy, ties)), mul(xy, xy)));
      const u = v128.load(field.remainder + i);
      const v = v128.load(field.remainder + i + plane);
      const out = field.work + SYSTEM * plane + i;
      v128.store(out, mul(add(yy, ties), scale));
      v128.store(out + plane, mul(f32x4.neg(xy), scale));
      v128.store(out + 2 * plane, mul(add(xx, ties), scale));
      v128.store(out + 3 * plane, sub(dot(xx, u, xy, v), xz));
      v128.store(out + 4 * plane, sub(dot(xy, u, yy, v), yz));
    }
  }
}
