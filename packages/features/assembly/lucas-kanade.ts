import { cutWindow, REACH, WINDOW } from './cut';
import { addProducts, mix, shareOf, total } from './lanes';
import { cutForward, onLevel, Probe, setResult } from './probe';
import { Level, levelOf } from './pyramid';
import { prepareTemplate, pixels, template } from './template';
import { GRADIENT_X, GRADIENT_Y, GROUP_BYTES, MASK, VALUES } from './template';

const MAX_STEPS = 10;
const MAX_STEP_PX: f64 = 2;
const FINE_TOLERANCE_PX: f64 = 0.05;
const COARSE_TOLERANCE_PX: f64 = 0.15;
/** How far a window's centre may lie outside the picture, which the margin must allow for. */
const OVERHANG_PX: f32 = 4;
const MIN_PIXELS: f64 = (WINDOW * WINDOW) / 4;
/** Keeps a window that holds one straight edge from sliding along it on the coarse levels. */
const COARSE_DAMPING: f64 = 0.01;

/** Where the last {@link descend} ended, in pixels of its level, and the last comparison's step towards there. */
let foundX: f32 = 0;
let foundY: f32 = 0;
let stepX: f64 = 0;
let stepY: f64 = 0;

/**
 * Tracks a corner from level `coarsest` down to `finest`. Returns the normalised correlation of its two windows,
 * or 0 if it was lost.
 */
export function trackForward(from: usize, to: usize, probe: Probe, coarsest: i32, finest: i32): f32 {
  let correlation: f32 = 0;
  for (let index = coarsest; index >= finest; index--) {
    const target = levelOf(to, index);
    cutForward(levelOf(from, index), probe, index);
    correlation = descend(target, onLevel(probe.toX, index), onLevel(probe.toY, index), index == finest);
    if (correlation > 0) setResult(probe, foundX, foundY, index);
  }
  return correlation;
}

/**
 * Tracks a probe's result back on one level, and returns by how many of its pixels that misses the corner.
 * The result becomes the mean of what the two directions say.
 */
export function trackBack(from: usize, to: usize, probe: Probe, index: i32): f32 {
  const x = onLevel(probe.fromX, index);
  const y = onLevel(probe.fromY, index);
  const toX = onLevel(probe.toX, index);
  const toY = onLevel(probe.toY, index);
  cutWindow(levelOf(to, index), toX, toY, probe.a, probe.b, probe.c, probe.d);
  if (descend(levelOf(from, index), x, y, true) <= 0) return Infinity;
  const dx = x - foundX;
  const dy = y - foundY;
  setResult(probe, toX + (probe.a * dx + probe.b * dy) / 2, toY + (probe.c * dx + probe.d * dy) / 2, index);
  return sqrt(dx * dx + dy * dy);
}

/** Gauss-Newton steps of the last cut over `target`. Returns the correlation, or 0 if it does not settle. */
function descend(target: Level, x: f32, y: f32, fine: bool): f32 {
  if (!isInReach(target, x, y)) return 0;
  prepareTemplate(target, x, y);
  if (template.count < MIN_PIXELS) return 0;
  const damping = fine ? 0 : COARSE_DAMPING * (template.xx + template.yy);
  template.xx += damping;
  template.yy += damping;
  const tolerance = fine ? FINE_TOLERANCE_PX : COARSE_TOLERANCE_PX;
  let correlation: f32 = 0;
  let length: f64 = Infinity;
  let previousX: f64 = 0;
  let previousY: f64 = 0;
  for (let step = 0; step < MAX_STEPS && length > tolerance; step++) {
    correlation = compare(target, x, y);
    length = sqrt(stepX * stepX + stepY * stepY);
    const turnsBack = stepX * previousX + stepY * previousY < -0.5 * (previousX * previousX + previousY * previousY);
    const share = (turnsBack ? 0.5 : 1) * (length > MAX_STEP_PX ? MAX_STEP_PX / length : 1);
    previousX = share * stepX;
    previousY = share * stepY;
    x += <f32>previousX;
    y += <f32>previousY;
    if (!isInReach(target, x, y)) return 0;
  }
  foundX = x;
  foundY = y;
  return fine && length > COARSE_TOLERANCE_PX ? 0 : correlation;
}

/** False for NaN, which a window without texture gives. */
function isInReach(level: Level, x: f32, y: f32): bool {
  const right = <f32>level.width - 1 + OVERHANG_PX;
  return x >= -OVERHANG_PX && y >= -OVERHANG_PX && x <= right && y <= <f32>level.height - 1 + OVERHANG_PX;
}

/** The template's correlation with the window round (x, y). Sets the step that would raise it most. */
function compare(target: Level, x: f32, y: f32): f32 {
  const left = floor(x - REACH);
  const top = floor(y - REACH);
  const along = shareOf(x - REACH - left);
  const down = shareOf(y - REACH - top);
  const stride = target.stride;
  let negativeSum = i32x4.splat(0);
  let squares = negativeSum;
  let withValues = negativeSum;
  let withX = negativeSum;
  let withY = negativeSum;
  for (let half = 0; half < WINDOW / 8; half++) {
    let at: usize = target.origin + <i32>top * stride + 2 * <i32>left + 16 * half;
    let upper = mix(v128.load(at), v128.load(at, 2), along);
    for (let row = 0, group = pixels + half * GROUP_BYTES; row < WINDOW; row++, group += (GROUP_BYTES * WINDOW) / 8) {
      at += stride;
      const lower = mix(v128.load(at), v128.load(at, 2), along);
      const mask = v128.load(group, MASK);
      const seen = v128.and(mix(upper, lower, down), mask);
      negativeSum = addProducts(negativeSum, seen, mask);
      squares = addProducts(squares, seen, seen);
      withValues = addProducts(withValues, seen, v128.load(group, VALUES));
      withX = addProducts(withX, seen, v128.load(group, GRADIENT_X));
      withY = addProducts(withY, seen, v128.load(group, GRADIENT_Y));
      upper = lower;
    }
  }
  const t = template;
  const sum = -total(negativeSum);
  const covariance = total(withValues) - sum * t.mean;
  const gain = sqrt((total(squares) - (sum * sum) / t.count) / t.energy);
  const errorX = total(withX) - sum * t.meanX - covariance * t.slopeX;
  const errorY = total(withY) - sum * t.meanY - covariance * t.slopeY;
  // The gradients are differences over two pixels.
  const scale = -2 / (gain * (t.xx * t.yy - t.xy * t.xy));
  stepX = scale * (t.yy * errorX - t.xy * errorY);
  stepY = scale * (t.xx * errorY - t.xy * errorX);
  return <f32>(covariance / (gain * t.energy));
}
