/** The simplest fraction within a millionth of a number from 0 up, by continued fractions: 29.97003 is 30000/1001. */
export function fractionNear(value: number): [numerator: number, denominator: number] {
  let [num, den, previousNum, previousDen] = [Math.floor(value), 1, 1, 0];
  for (let rest = value % 1; Math.abs(num / den - value) > 1e-6 * value; rest = (1 / rest) % 1) {
    const whole = Math.floor(1 / rest);
    [num, den, previousNum, previousDen] = [whole * num + previousNum, whole * den + previousDen, num, den];
  }
  return [num, den];
}
