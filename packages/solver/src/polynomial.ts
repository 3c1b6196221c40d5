/** Coefficients from the constant up. */
export type Polynomial = readonly number[];

const MAX_STEPS = 60;

/** The roots between `low` and `high` at which a polynomial changes sign, in rising order. */
export function rootsBetween(polynomial: Polynomial, low: number, high: number): number[] {
  if (polynomial.length < 2) return [];
  const slope: number[] = [];
  for (let i = 1; i < polynomial.length; i++) slope.push(i * polynomial[i]);
  // Between two turning points there is at most one root.
  const ends = rootsBetween(slope, low, high);
  ends.push(high);
  const roots: number[] = [];
  let start = low;
  for (const end of ends) {
    const startsBelow = evaluate(polynomial, start) < 0;
    if (startsBelow !== evaluate(polynomial, end) < 0) {
      roots.push(startsBelow ? findRoot(polynomial, slope, start, end) : findRoot(polynomial, slope, end, start));
    }
    start = end;
  }
  return roots;
}

function evaluate(polynomial: Polynomial, x: number): number {
  let value = 0;
  for (let i = polynomial.length - 1; i >= 0; i--) value = value * x + polynomial[i];
  return value;
}

/** Newton's method, kept by bisection between a point where the value is negative and one where it is not. */
function findRoot(polynomial: Polynomial, slope: Polynomial, negative: number, positive: number): number {
  let x = (negative + positive) / 2;
  for (let step = 0; step < MAX_STEPS; step++) {
    const value = evaluate(polynomial, x);
    if (value < 0) negative = x;
    else positive = x;
    const next = x - value / evaluate(slope, x);
    if (Math.abs(next - x) < 1e-11) return next;
    x = (next - negative) * (next - positive) < 0 ? next : (negative + positive) / 2;
  }
  return x;
}
