import { GREY_LEVEL, Level } from './pyramid';

/**
 * Shi and Tomasi's measure for each 8×8 window at a stride of 4 pixels: the root-mean-square gradient in the
 * window's weakest direction, in grey levels a pixel. `strengths` gets ⌊width/4⌋ − 1 floats a row, for
 * ⌊height/4⌋ − 1 rows. `tensors` has room for 6 rows of width/4 + 4 floats.
 */
export function cornerStrengths(level: Level, tensors: usize, strengths: usize): void {
  const columns = level.width >> 2;
  const plane = 4 * (columns + 4);
  const toGreyLevels = f32x4.splat(1 / (16 * <f32>GREY_LEVEL));
  const half = f32x4.splat(0.5);
  for (let row = 0; row < level.height >> 2; row++) {
    sumBlockTensors(level, 4 * row, tensors + (row & 1) * 3 * plane, plane);
    if (row == 0) continue;
    for (let i = 0; i < 4 * (columns - 1); i += 16) {
      const xx = sumFourBlocks(tensors + i, 3 * plane);
      const xy = sumFourBlocks(tensors + i + plane, 3 * plane);
      const yy = sumFourBlocks(tensors + i + 2 * plane, 3 * plane);
      const gap = f32x4.mul(f32x4.sub(xx, yy), half);
      const radius = f32x4.sqrt(f32x4.add(f32x4.mul(gap, gap), f32x4.mul(xy, xy)));
      const least = f32x4.abs(f32x4.sub(f32x4.mul(f32x4.add(xx, yy), half), radius));
      v128.store(strengths + 4 * (row - 1) * (columns - 1) + i, f32x4.mul(f32x4.sqrt(least), toGreyLevels));
    }
  }
}

/** Σgx², Σgx·gy and Σgy² of each 4×4 block in the rows from `top`, as three planes. */
function sumBlockTensors(level: Level, top: i32, target: usize, plane: i32): void {
  const stride = level.stride;
  for (let x = 0; x < level.width; x += 8) {
    let xx = i32x4.splat(0);
    let xy = xx;
    let yy = xx;
    for (let k = 0, at = level.origin + top * stride + 2 * x; k < 4; k++, at += stride) {
      const gx = i16x8.sub(v128.load(at + 2), v128.load(at - 2));
      const gy = i16x8.sub(v128.load(at + stride), v128.load(at - stride));
      xx = i32x4.add(xx, i32x4.dot_i16x8_s(gx, gx));
      xy = i32x4.add(xy, i32x4.dot_i16x8_s(gx, gy));
      yy = i32x4.add(yy, i32x4.dot_i16x8_s(gy, gy));
    }
    v128.store64_lane(target + x, sumPairs(xx), 0);
    v128.store64_lane(target + x + plane, sumPairs(xy), 0);
    v128.store64_lane(target + x + 2 * plane, sumPairs(yy), 0);
  }
}

function sumPairs(v: v128): v128 {
  return f32x4.convert_i32x4_s(i32x4.add(v128.shuffle<i32>(v, v, 0, 2, 0, 2), v128.shuffle<i32>(v, v, 1, 3, 1, 3)));
}

function sumFourBlocks(at: usize, otherRow: i32): v128 {
  const one = f32x4.add(v128.load(at), v128.load(at, 4));
  return f32x4.add(one, f32x4.add(v128.load(at + otherRow), v128.load(at + otherRow, 4)));
}
