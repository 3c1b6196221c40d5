import { mix, shareOf } from '../lanes';
import { GREY_LEVEL } from '../pyramid';
import { Field } from './field';
import { add, all, div, mul } from './floats';
import { isInView, locatePatch, patch, patchCount, patchStart, Placement, SIDE } from './patch';

/** The error that even a perfect match is taken to have, and that of a patch outside the picture. */
const LEAST_ERROR = 2 * GREY_LEVEL;
const UNSEEN_ERROR = 10 * GREY_LEVEL;

/** Gives each pixel the mean remainder of the patches over it, each weighted by how well it matches at that pixel. */
export function densify(field: Field, placements: usize, step: i32): void {
  const width = field.source.width;
  const height = field.source.height;
  const plane = field.plane;
  memory.fill(field.work, 0, 3 * plane);
  for (let row = 0; row < patchCount(height, step); row++) {
    for (let column = 0, across = patchCount(width, step); column < across; column++) {
      vote(field, changetype<Placement>(placements), patchStart(column, width, step), patchStart(row, height, step));
      placements += offsetof<Placement>();
    }
  }
  for (let y = 0; y < height; y++) {
    for (let i = y * field.stride, end = i + 4 * width; i < end; i += 16) {
      // No patch covers the lanes past the end of a row.
      const weight = f32x4.pmax(v128.load(field.work + i), all(1e-9));
      v128.store(field.remainder + i, div(v128.load(field.work + i + plane), weight));
      v128.store(field.remainder + i + plane, div(v128.load(field.work + i + 2 * plane), weight));
    }
  }
}

/** Adds one patch's weights, and its remainder times them, to the first three planes of the work space. */
function vote(field: Field, placement: Placement, left: i32, top: i32): void {
  locatePatch(field, left, top);
  const inView = isInView(field, patch.x + placement.x, patch.y + placement.y);
  const x = inView ? patch.x + placement.x : 0;
  const y = inView ? patch.y + placement.y : 0;
  const along = shareOf(x - floor(x));
  const down = shareOf(y - floor(y));
  const seen = i16x8.splat(inView ? -1 : 0);
  const least = i16x8.splat(<i16>(inView ? LEAST_ERROR : UNSEEN_ERROR));
  const u = all(placement.x);
  const v = all(placement.y);
  const plane = field.plane;
  const stride = field.source.stride;
  let there: usize = field.target.origin + <i32>floor(y) * stride + 2 * <i32>floor(x);
  let here: usize = field.source.origin + top * stride + 2 * left;
  let out: usize = field.work + top * field.stride + 4 * left;
  let upper = mix(v128.load(there), v128.load(there, 2), along);
  for (let k = min(SIDE, field.source.height); k > 0; k--, here += stride, out += field.stride) {
    there += stride;
    const lower = mix(v128.load(there), v128.load(there, 2), along);
    let errors = i16x8.add(v128.and(i16x8.abs(i16x8.sub(mix(upper, lower, down), v128.load(here))), seen), least);
    for (let at = out; at < out + 4 * SIDE; at += 16, errors = v128.shuffle<i64>(errors, errors, 1, 1)) {
      const weight = div(all(1), f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(errors)));
      v128.store(at, add(v128.load(at), weight));
      v128.store(at + plane, add(v128.load(at + plane), mul(weight, u)));
      v128.store(at + 2 * plane, add(v128.load(at + 2 * plane), mul(weight, v)));
    }
    upper = lower;
  }
}
