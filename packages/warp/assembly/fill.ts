// A border patch is built from frames front to back. Each pixel keeps two floats, in planes of their own:
// how much of it is still `unseen`, from 1 down to 0, and the `total` weight of what has been mixed into it.
import { clamped, scaled } from './simd';

/**
 * Enters one more frame, and turns its `depth` into its share of each pixel. The frame fades in over `feather` pixels,
 * or over the distance to the picture's edge if that is less, so that a frame that reaches the edge stays whole.
 * Outside, it keeps a trace of weight that falls with distance: where no frame saw a pixel, the nearest edge continues.
 */
export function takeShare(
  depth: usize,
  left: i32,
  top: i32,
  width: i32,
  height: i32,
  stepX: i32,
  stepY: i32,
  pictureWidth: i32,
  pictureHeight: i32,
  feather: f32,
  unseen: usize,
  total: usize,
): void {
  const one = f32x4.splat(1);
  for (let y = 0; y < height; y++) {
    const rowReach = min(feather, <f32>stepY * (<f32>min(top + y, pictureHeight - 1 - top - y) + 0.5));
    for (let x = 0; x < width; x += 4) {
      const at = 4 * (y * width + x);
      const centres = f32x4.add(f32x4.splat(<f32>(left + x)), f32x4(0.5, 1.5, 2.5, 3.5));
      const toSide = f32x4.pmin(centres, f32x4.sub(f32x4.splat(<f32>pictureWidth), centres));
      const reach = clamped(scaled(toSide, <f32>stepX), 0.5, rowReach);
      const inside = v128.load(depth + at);
      const weight = f32x4.mul(
        v128.load(unseen + at),
        clamped(f32x4.div(f32x4.add(inside, f32x4.splat(0.5)), reach), 0, 1),
      );
      const away = f32x4.sub(one, f32x4.pmin(inside, f32x4.splat(0)));
      const squared = f32x4.mul(away, away);
      const trace = f32x4.div(scaled(v128.load(unseen + at), 1e-3), f32x4.mul(squared, squared));
      const added = f32x4.add(weight, trace);
      const sum = f32x4.add(v128.load(total + at), added);
      // Lanes past the end of the row belong to the next one.
      const mine = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(width - x));
      v128.store(depth + at, v128.bitselect(f32x4.div(added, sum), inside, mine));
      v128.store(total + at, v128.bitselect(sum, v128.load(total + at), mine));
      v128.store(unseen + at, f32x4.sub(v128.load(unseen + at), v128.and(weight, mine)));
    }
  }
}
