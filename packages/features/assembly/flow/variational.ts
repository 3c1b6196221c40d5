import { GREY_LEVEL } from '../pyramid';
import { extendPlane, Field, param } from './field';

// The planes of the work space.
const MEAN = 0;
const CHANGE = 1;
const SEEN = 2;
const STIFFNESS = 3;
const RIGHT_LINK = 4;
const LOWER_LINK = 5;
const SYSTEM = 6;

function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}
function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}
function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}
function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}
function all(value: f32): v128 {
  return f32x4.splat(value);
}
function dot(a: v128, b: v128, c: v128, d: v128): v128 {
  return add(mul(a, b), mul(c, d));
}

export function refineField(field: Field, rounds: i32, sweeps: i32): void {
  memory.fill(field.work + RIGHT_LINK * field.plane - field.stride - 16, 0, 2 * field.plane);
  for (let round = 0; round < rounds; round++) {
    extendPlane(field, field.remainder);
    extendPlane(field, field.remainder + field.plane);
    warpBack(field);
    weighLinks(field);
    linearise(field);
    for (let sweep = 0; sweep < sweeps; sweep++) relax(field);
  }
}

function warpBack(field: Field): void {
  const to = field.target;
  const plane = field.plane;
  const zero = all(0);
  const right = all(<f32>(to.width - 1));
  const bottom = all(<f32>(to.height - 1));
  // Adding this leaves a position in the low bits, with 8 of them for its fraction.
  const magic = all(49152);
  const strides = i32x4.splat(to.stride);
  const upperRow: usize = to.origin;
  const lowerRow: usize = to.origin + to.stride;
  for (let y = 0; y < field.source.height; y++) {
    let columns = f32x4(0, 1, 2, 3);
    for (let x = 0; x < field.source.width; x += 4, columns = add(columns, all(4))) {
      const i = y * field.stride + 4 * x;
      const xs = add(columns, add(v128.load(field.guess + i), v128.load(field.remainder + i)));
      const ys = add(all(<f32>y), add(v128.load(field.guess + i + plane), v128.load(field.remainder + i + plane)));
      const heldX = f32x4.pmin(f32x4.pmax(zero, xs), right);
      const heldY = f32x4.pmin(f32x4.pmax(zero, ys), bottom);
      const fixedX = i32x4.sub(add(heldX, magic), magic);
      const fixedY = i32x4.sub(add(heldY, magic), magic);
      const offsets = i32x4.add(i32x4.mul(i32x4.shr_s(fixedY, 8), strides), i32x4.shl(i32x4.shr_s(fixedX, 8), 1));
      const p0 = i32x4.extract_lane(offsets, 0);
      const p1 = i32x4.extract_lane(offsets, 1);
      const p2 = i32x4.extract_lane(offsets, 2);
      const p3 = i32x4.extract_lane(offsets, 3);
      let upper = v128.load32_lane(upperRow + p1, v128.load32_zero(upperRow + p0), 1);
      upper = v128.load32_lane(upperRow + p3, v128.load32_lane(upperRow + p2, upper, 2), 3);
      let lower = v128.load32_lane(lowerRow + p1, v128.load32_zero(lowerRow + p0), 1);
      lower = v128.load32_lane(lowerRow + p3, v128.load32_lane(lowerRow + p2, lower, 2), 3);
      const down = v128.and(fixedY, i32x4.splat(255));
      const pairs = i16x8.add(
        upper,
        i16x8.q15mulr_sat_s(i16x8.sub(lower, upper), v128.or(i32x4.shl(down, 7), i32x4.shl(down, 23))),
      );
      const along = v128.and(fixedX, i32x4.splat(255));
      const weights = v128.or(i32x4.sub(i32x4.splat(256), along), i32x4.shl(along, 16));
      const there = mul(f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(pairs, weights)), all(1 / (256 * <f32>GREY_LEVEL)));
      const own = v128.load16x4_u(field.source.origin + y * field.source.stride + 2 * x);
      const here = mul(f32x4.convert_i32x4_s(own), all(1 / <f32>GREY_LEVEL));
      v128.store(field.work + MEAN * plane + i, mul(add(here, there), all(0.5)));
      v128.store(field.work + CHANGE * plane + i, sub(there, here));
      v128.store(field.work + SEEN * plane + i, v128.and(f32x4.eq(xs, heldX), f32x4.eq(ys, heldY)));
    }
  }
  extendPlane(field, field.work + MEAN * plane);
  extendPlane(field, field.work + CHANGE * plane);
}

function weighLinks(field: Field): void {
  const stride = field.stride;
  const plane = field.plane;
  const width = field.source.width;
  const height = field.source.height;
  const alpha = all(param(20));
  const epsilon = all(param(21));
  const edge = all(param(22) / 256);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x += 4) {
      const i = y * stride + 4 * x;
      const u = field.remainder + i;
      const v = u + plane;
      const ux = sub(v128.load(u, 4), v128.load(u));
      const uy = sub(v128.load(u + stride), v128.load(u));
      const vx = sub(v128.load(v, 4), v128.load(v));
      const vy = sub(v128.load(v + stride), v128.load(v));
      const stiffness = div(alpha, f32x4.sqrt(add(add(dot(ux, ux, uy, uy), dot(vx, vx, vy, vy)), epsilon)));
      const own = field.source.origin + y * field.source.stride + 2 * x;
      const here = v128.load16x4_u(own);
      const gx = f32x4.convert_i32x4_s(i32x4.sub(v128.load16x4_u(own + 2), here));
      const gy = f32x4.convert_i32x4_s(i32x4.sub(v128.load16x4_u(own + field.source.stride), here));
      v128.store(field.work + RIGHT_LINK * plane + i, div(stiffness, add(all(1), mul(edge, mul(gx, gx)))));
      if (y < height - 1)
        v128.store(field.work + LOWER_LINK * plane + i, div(stiffness, add(all(1), mul(edge, mul(gy, gy)))));
    }
    store<f32>(field.work + RIGHT_LINK * plane + y * stride + 4 * (width - 1), 0);
  }
}

function linearise(field: Field): void {
  const stride = field.stride;
  const plane = field.plane;
  const half = all(0.5);
  const zeta = all(param(23));
  const epsilon = all(param(24));
  const delta = all(param(25));
  const gamma = all(param(26));
  const pull = all(param(27));
  for (let y = 0; y < field.source.height; y++) {
    for (let i = y * stride; i < y * stride + 4 * field.source.width; i += 16) {
      const m = field.work + MEAN * plane + i;
      const z = field.work + CHANGE * plane + i;
      const twice = add(v128.load(m), v128.load(m));
      const ix = mul(sub(v128.load(m + 4), v128.load(m - 4)), half);
      const iy = mul(sub(v128.load(m + stride), v128.load(m - stride)), half);
      const ixx = sub(add(v128.load(m + 4), v128.load(m - 4)), twice);
      const iyy = sub(add(v128.load(m + stride), v128.load(m - stride)), twice);
      const ixy = mul(
        sub(
          add(v128.load(m + stride + 4), v128.load(m - stride - 4)),
          add(v128.load(m + stride - 4), v128.load(m - stride + 4)),
        ),
        all(0.25),
      );
      const iz = v128.load(z);
      const ixz = mul(sub(v128.load(z + 4), v128.load(z - 4)), half);
      const iyz = mul(sub(v128.load(z + stride), v128.load(z - stride)), half);
      const seen = v128.load(field.work + SEEN * plane + i);

      const norm = div(all(1), add(dot(ix, ix, iy, iy), zeta));
      const w = v128.and(div(mul(delta, norm), f32x4.sqrt(add(mul(mul(iz, iz), norm), epsilon))), seen);
      const normX = div(all(1), add(dot(ixx, ixx, ixy, ixy), zeta));
      const normY = div(all(1), add(dot(ixy, ixy, iyy, iyy), zeta));
      const g = v128.and(div(gamma, f32x4.sqrt(add(dot(mul(ixz, ixz), normX, mul(iyz, iyz), normY), epsilon))), seen);
      const wx = mul(g, normX);
      const wy = mul(g, normY);
      const a = add(mul(w, mul(ix, ix)), dot(wx, mul(ixx, ixx), wy, mul(ixy, ixy)));
      const b = add(mul(w, mul(ix, iy)), mul(ixy, dot(wx, ixx, wy, iyy)));
      const d = add(mul(w, mul(iy, iy)), dot(wx, mul(ixy, ixy), wy, mul(iyy, iyy)));
      const u = v128.load(field.remainder + i);
      const v = v128.load(field.remainder + i + plane);
      const p = sub(dot(a, u, b, v), add(mul(w, mul(ix, iz)), dot(wx, mul(ixx, ixz), wy, mul(ixy, iyz))));
      const q = sub(dot(b, u, d, v), add(mul(w, mul(iy, iz)), dot(wx, mul(ixy, ixz), wy, mul(iyy, iyz))));

      const right = field.work + RIGHT_LINK * plane + i;
      const lower = field.work + LOWER_LINK * plane + i;
      const links = add(
        add(add(v128.load(right), v128.load(right - 4)), add(v128.load(lower), v128.load(lower - stride))),
        pull,
      );
      const aa = add(a, links);
      const dd = add(d, links);
      const scale = div(all(1), sub(mul(aa, dd), mul(b, b)));
      const out = field.work + SYSTEM * plane + i;
      v128.store(out, mul(dd, scale));
      v128.store(out + plane, mul(f32x4.neg(b), scale));
      v128.store(out + 2 * plane, mul(aa, scale));
      v128.store(out + 3 * plane, p);
      v128.store(out + 4 * plane, q);
    }
  }
}

function relax(field: Field): void {
  for (let y = 0; y <= field.source.height; y++) {
    if (y < field.source.height) relaxRow(field, y, y & 1);
    if (y > 0) relaxRow(field, y - 1, y & 1);
  }
}

function relaxRow(field: Field, y: i32, parity: i32): void {
  const stride = field.stride;
  const plane = field.plane;
  const omega = param(28);
  const share = parity ? f32x4(0, omega, 0, omega) : f32x4(omega, 0, omega, 0);
  const first = y * stride;
  let at: usize = field.remainder + first;
  const end = at + 4 * field.source.width;
  let link: usize = field.work + RIGHT_LINK * plane + first;
  let system: usize = field.work + SYSTEM * plane + first;
  let leftU = v128.load(at - 4);
  let leftV = v128.load(at + plane - 4);
  for (; at < end; at += 16, link += 16, system += 16) {
    const toLeft = v128.load(link - 4);
    const toRight = v128.load(link);
    const toUpper = v128.load(link + plane - stride);
    const toLower = v128.load(link + plane);
    const other = at + plane;
    const p = add(
      add(
        dot(toLeft, leftU, toRight, v128.load(at, 4)),
        dot(toUpper, v128.load(at - stride), toLower, v128.load(at + stride)),
      ),
      v128.load(system + 3 * plane),
    );
    const q = add(
      add(
        dot(toLeft, leftV, toRight, v128.load(other, 4)),
        dot(toUpper, v128.load(other - stride), toLower, v128.load(other + stride)),
      ),
      v128.load(system + 4 * plane),
    );
    // Loaded before the stores, which they overlap.
    leftU = v128.load(at, 12);
    leftV = v128.load(other, 12);
    const u = v128.load(at);
    const v = v128.load(other);
    const b = v128.load(system + plane);
    v128.store(at, add(u, mul(share, sub(dot(v128.load(system), p, b, q), u))));
    v128.store(other, add(v, mul(share, sub(dot(b, p, v128.load(system + 2 * plane), q), v))));
  }
}
