/**
 * Overwrites a symmetric matrix of doubles with its Cholesky factor. False if it is not positive definite.
 * Row r is stored from column `firstColumn[r]` to the diagonal, and its entry in column c is at `rowOffset[r]` + c.
 */
export function factorise(matrix: usize, rowOffset: usize, firstColumn: usize, size: i32): bool {
  for (let row = 0; row < size; row++) {
    const here = matrix + 8 * load<i32>(rowOffset + 4 * row);
    const start = load<i32>(firstColumn + 4 * row);
    let previous: f64 = 0;
    for (let column = start; column < row; column++) {
      const there = matrix + 8 * load<i32>(rowOffset + 4 * column);
      const first = max(start, load<i32>(firstColumn + 4 * column));
      // The entry before stays out of the long sum, which so need not wait for it.
      let sum = load<f64>(here + 8 * column) - inline.always(dot(here, there, first, column - 1));
      if (first < column) sum -= previous * load<f64>(there + 8 * (column - 1));
      previous = sum / load<f64>(there + 8 * column);
      store<f64>(here + 8 * column, previous);
    }
    const entry = load<f64>(here + 8 * row);
    const square = entry - dot(here, here, start, row);
    if (!(square > entry * 1e-14)) return false;
    store<f64>(here + 8 * row, sqrt(square));
  }
  return true;
}

/** The product of two rows over the columns from `first` up to `end`. */
function dot(a: usize, b: usize, first: i32, end: i32): f64 {
  let low = f64x2.splat(0);
  let high = low;
  let i = 8 * first;
  for (; i + 32 <= 8 * end; i += 32) {
    low = f64x2.add(low, f64x2.mul(v128.load(a + i), v128.load(b + i)));
    high = f64x2.add(high, f64x2.mul(v128.load(a + i, 16), v128.load(b + i, 16)));
  }
  low = f64x2.add(low, high);
  let sum = f64x2.extract_lane(low, 0) + f64x2.extract_lane(low, 1);
  for (; i < 8 * end; i += 8) sum += load<f64>(a + i) * load<f64>(b + i);
  return sum;
}
