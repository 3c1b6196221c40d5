import { Field } from './field';
import { add, dot, mul, sub } from './floats';
import { linearise, LINKS, SYSTEM } from './linearise';

const ROUNDS = 3;
const SWEEPS = 4;
const OVER_RELAXATION: f32 = 1.8;

/** Variational refinement of the remainder: each round warps anew and runs a few sweeps of red-black SOR. */
export function refineField(field: Field): void {
  const height = field.source.height;
  for (let round = 0; round < ROUNDS; round++) {
    linearise(field);
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      // The black pixels follow one row behind the red, while both are in the cache.
      for (let y = 0; y <= height; y++) {
        if (y < height) relaxRow(field, y, y & 1);
        if (y > 0) relaxRow(field, y - 1, y & 1);
      }
    }
  }
}

/** Updates the even or the odd pixels of a row. */
function relaxRow(field: Field, y: i32, parity: i32): void {
  const stride = field.stride;
  const plane = field.plane;
  const share = parity ? f32x4(0, OVER_RELAXATION, 0, OVER_RELAXATION) : f32x4(OVER_RELAXATION, 0, OVER_RELAXATION, 0);
  let u: usize = field.remainder + y * stride;
  let link: usize = field.work + LINKS * plane + y * stride;
  let system: usize = field.work + SYSTEM * plane + y * stride;
  let leftU = v128.load(u - 4);
  let leftV = v128.load(u + plane - 4);
  for (const end = u + 4 * field.source.width; u < end; u += 16, link += 16, system += 16) {
    const v = u + plane;
    const left = v128.load(link - 4);
    const right = v128.load(link);
    const up = v128.load(link + plane - stride);
    const down = v128.load(link + plane);
    const pullU = add(
      dot(left, leftU, right, v128.load(u, 4)),
      dot(up, v128.load(u - stride), down, v128.load(u + stride)),
    );
    const pullV = add(
      dot(left, leftV, right, v128.load(v, 4)),
      dot(up, v128.load(v - stride), down, v128.load(v + stride)),
    );
    const p = add(pullU, v128.load(system + 3 * plane));
    const q = add(pullV, v128.load(system + 4 * plane));
    // Loaded ahead of the stores, because a load that overlaps a fresh store stalls.
    leftU = v128.load(u, 12);
    leftV = v128.load(v, 12);
    const xy = v128.load(system + plane);
    v128.store(u, add(v128.load(u), mul(share, sub(dot(v128.load(system), p, xy, q), v128.load(u)))));
    v128.store(v, add(v128.load(v), mul(share, sub(dot(xy, p, v128.load(system + 2 * plane), q), v128.load(v)))));
  }
}
