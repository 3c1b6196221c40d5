/** Edge pixels are repeated this far round each level, so that a window may overhang. */
export const MARGIN: i32 = 16;
/** Samples count sixteenths of a grey level. */
export const GREY_LEVEL: i32 = 16;

/** One level of a pyramid, in 16-bit samples. A pyramid is an array of these, finest first. */
@unmanaged
export class Level {
  /** The address of pixel (0, 0). */
  origin: i32;
  width: i32;
  height: i32;
  /** Bytes from one row to the next. */
  stride: i32;
}

export function levelOf(pyramid: usize, index: i32): Level {
  return changetype<Level>(pyramid + index * offsetof<Level>());
}

/** Fills a level with a grey picture, blurred by [1 2 1] both ways. `row` has room for a row with its margins. */
export function smoothBytes(source: usize, target: Level, row: usize): void {
  const width = target.width;
  const sums = row + 2 * MARGIN;
  for (let y = 0; y < target.height; y++) {
    const above = source + max(y - 1, 0) * width;
    const here = source + y * width;
    const below = source + min(y + 1, target.height - 1) * width;
    for (let x = 0; x < width; x += 8) {
      const outer = i16x8.add(v128.load8x8_u(above + x), v128.load8x8_u(below + x));
      v128.store(sums + 2 * x, i16x8.add(outer, i16x8.shl(v128.load8x8_u(here + x), 1)));
    }
    extendRow(sums, width);
    const out = target.origin + y * target.stride;
    for (let i = 0; i < 2 * width; i += 16) {
      const outer = i16x8.add(v128.load(sums + i - 2), v128.load(sums + i + 2));
      v128.store(out + i, i16x8.add(outer, i16x8.shl(v128.load(sums + i), 1)));
    }
  }
  extendEdges(target);
}

/** Fills a level from the one twice its size, through [1 3 3 1], which keeps the outer edges of both in line. */
export function halve(source: Level, target: Level, row: usize): void {
  const stride = source.stride;
  const width = target.width;
  const taps = i16x8(1, 3, 1, 3, 1, 3, 1, 3);
  const mirroredTaps = i16x8(3, 1, 3, 1, 3, 1, 3, 1);
  const half = i32x4.splat(32);
  for (let y = 0; y < target.height; y++) {
    const first = source.origin + (2 * y - 1) * stride - 2;
    for (let i = 0; i < 4 * width + 4; i += 16) {
      const outer = i16x8.add(v128.load(first + i), v128.load(first + i + 3 * stride));
      const inner = i16x8.add(v128.load(first + i + stride), v128.load(first + i + 2 * stride));
      v128.store(row + i, i16x8.add(i16x8.add(outer, inner), i16x8.shl(inner, 1)));
    }
    const out = target.origin + y * target.stride;
    for (let x = 0; x < width; x += 4) {
      const left = i32x4.dot_i16x8_s(v128.load(row + 4 * x), taps);
      const right = i32x4.dot_i16x8_s(v128.load(row + 4 * x, 4), mirroredTaps);
      const samples = i32x4.shr_s(i32x4.add(i32x4.add(left, right), half), 6);
      v128.store64_lane(out + 2 * x, i16x8.narrow_i32x4_s(samples, samples), 0);
    }
  }
  extendEdges(target);
}

function extendRow(row: usize, width: i32): void {
  const end = row + 2 * width;
  const first = v128.load16_splat(row);
  const last = v128.load16_splat(end - 2);
  for (let i = 0; i < 2 * MARGIN; i += 16) {
    v128.store(row - 16 - i, first);
    v128.store(end + i, last);
  }
}

function extendEdges(level: Level): void {
  const stride = level.stride;
  for (let y = 0; y < level.height; y++) extendRow(level.origin + y * stride, level.width);
  const top = level.origin - 2 * MARGIN;
  const bottom = top + (level.height - 1) * stride;
  for (let k = 1; k <= MARGIN; k++) {
    memory.copy(top - k * stride, top, stride);
    memory.copy(bottom + k * stride, bottom, stride);
  }
}
