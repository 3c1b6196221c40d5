import { REACH, WINDOW } from './cut';
import { addProducts, totals } from './lanes';
import { cutForward, Probe, setResult } from './probe';
import { levelOf } from './pyramid';
import { GROUP_BYTES, MASK, pixels, prepareTemplate, template, VALUES } from './template';

/** How far a window may hang over the picture's edge. */
const OVERHANG_PX = 5;

/** Moves a probe's guess to the whole-pixel place on one level where its window correlates best. */
export function searchLevel(from: usize, to: usize, probe: Probe, index: i32): void {
  const target = levelOf(to, index);
  cutForward(levelOf(from, index), probe, index);
  prepareTemplate(target, <f32>target.width / 2, <f32>target.height / 2);
  let best: f32 = 0;
  for (let top = -OVERHANG_PX; top + WINDOW <= target.height + OVERHANG_PX; top++) {
    for (let left = -OVERHANG_PX; left + WINDOW <= target.width + OVERHANG_PX; left++) {
      const likeness = likenessAt(target.origin + top * target.stride + 2 * left, target.stride);
      if (!(likeness > best)) continue;
      best = likeness;
      setResult(probe, <f32>left + REACH, <f32>top + REACH, index);
    }
  }
}

/** The template's correlation with the window that starts at an address, times a constant. */
function likenessAt(at: usize, stride: i32): f32 {
  const mean = i16x8.splat(<i16>template.mean);
  let total = i32x4.splat(0);
  let squares = total;
  let products = total;
  for (let group = pixels; group < pixels + 8 * WINDOW * WINDOW; group += 2 * GROUP_BYTES, at += stride) {
    // Centred and halved, so that the sums fit 32 bits.
    const left = v128.and(i16x8.shr_s(i16x8.sub(v128.load(at), mean), 1), v128.load(group, MASK));
    const right = v128.and(i16x8.shr_s(i16x8.sub(v128.load(at, 16), mean), 1), v128.load(group, GROUP_BYTES + MASK));
    total = i32x4.add(total, i32x4.extadd_pairwise_i16x8_s(i16x8.add(left, right)));
    squares = addProducts(addProducts(squares, left, left), right, right);
    products = addProducts(products, left, v128.load(group, VALUES));
    products = addProducts(products, right, v128.load(group, GROUP_BYTES + VALUES));
  }
  const sums = totals(total, squares, products, products);
  const sum = f32x4.extract_lane(sums, 0);
  const variance = f32x4.extract_lane(sums, 1) - (sum * sum) / <f32>template.count;
  return (f32x4.extract_lane(sums, 2) - sum * <f32>template.mean) / sqrt(variance + <f32>template.count);
}
