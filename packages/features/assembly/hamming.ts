/**
 * Compares each of `count` binary descriptors of `words` 32-bit words with each candidate. Candidates come in groups
 * of four with their words interleaved. Results are keys, distance · 2¹⁶ + index: `nearest` gets each descriptor's
 * two least, and `nearestBack`, which must start at its greatest, each candidate's least.
 * Candidates from `candidateCount` on are padding.
 */
export function findNearest(
  descriptors: usize,
  count: i32,
  candidates: usize,
  candidateCount: i32,
  words: i32,
  nearest: usize,
  nearestBack: usize,
): void {
  const last = i32x4.splat(candidateCount - 1);
  for (let index = 0; index < count; index++, descriptors += 4 * words) {
    let best = i32x4.splat(-1);
    let second = best;
    let others = i32x4(0, 1, 2, 3);
    for (let other = 0, at = candidates; other < candidateCount; other += 4) {
      let bits = i8x16.splat(0);
      for (let k = 0; k < 4 * words; k += 8, at += 32) {
        const even = i8x16.popcnt(v128.xor(v128.load(at), v128.load32_splat(descriptors + k)));
        const odd = i8x16.popcnt(v128.xor(v128.load(at, 16), v128.load32_splat(descriptors + k, 4)));
        bits = i8x16.add(bits, i8x16.add(even, odd));
      }
      const distances = i32x4.shl(i32x4.extadd_pairwise_i16x8_s(i16x8.extadd_pairwise_i8x16_u(bits)), 16);
      const keys = v128.or(v128.or(distances, others), i32x4.gt_s(others, last));
      second = i32x4.min_u(second, i32x4.max_u(best, keys));
      best = i32x4.min_u(best, keys);
      const back = nearestBack + 4 * other;
      v128.store(back, i32x4.min_u(v128.load(back), v128.or(distances, i32x4.splat(index))));
      others = i32x4.add(others, i32x4.splat(4));
    }
    const least = leastLane(best);
    store<u32>(nearest + 8 * index, least);
    store<u32>(nearest + 8 * index, leastLane(v128.bitselect(second, best, i32x4.eq(best, i32x4.splat(least)))), 4);
  }
}

function leastLane(lanes: v128): u32 {
  const pairs = i32x4.min_u(lanes, v128.shuffle<i32>(lanes, lanes, 2, 3, 0, 1));
  return min<u32>(i32x4.extract_lane(pairs, 0), i32x4.extract_lane(pairs, 1));
}
