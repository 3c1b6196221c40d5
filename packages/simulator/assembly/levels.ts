import { HEADER_BYTES, LEVELS } from './texture';

/** Fills a texture's smaller levels from its first. */
export function buildLevels(texture: usize): void {
  let width = load<i32>(texture);
  let height = load<i32>(texture, 4);
  let source = texture + HEADER_BYTES;
  for (let level = 1; level < LEVELS; level++, width >>= 1, height >>= 1) {
    let target = source + 4 * width * height;
    for (let y = 0; y < height; y += 2, source += 4 * width) {
      for (let x = 0; x < width; x += 2, source += 8, target += 4) {
        const columns = i16x8.add(v128.load8x8_u(source), v128.load8x8_u(source + 4 * width));
        const sum = i16x8.add(columns, v128.shuffle<i64>(columns, columns, 1, 0));
        const average = i16x8.shr_u(i16x8.add(sum, i16x8.splat(2)), 2);
        v128.store32_lane(target, i8x16.narrow_i16x8_u(average, average), 0);
      }
    }
  }
}
