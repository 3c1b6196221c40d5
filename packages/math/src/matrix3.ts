import { norm, scaled, type Vector3 } from './vector3.ts';

/** A 3×3 matrix, row after row. */
export type Matrix3 = readonly number[];

/** The matrix that changes nothing. */
export const IDENTITY_MATRIX: Matrix3 = [1, 0, 0, 0, 1, 0, 0, 0, 1];

/** The product of matrices, as written from left to right. */
export function multiply(first: Matrix3, ...rest: readonly Matrix3[]): Matrix3 {
  return rest.reduce((a, b) => {
    const product: number[] = [];
    for (let row = 0; row < 9; row += 3) {
      for (let c = 0; c < 3; c++) product.push(a[row] * b[c] + a[row + 1] * b[3 + c] + a[row + 2] * b[6 + c]);
    }
    return product;
  }, first);
}

/** The product of a matrix and a column vector. */
export function transform(m: Matrix3, v: Vector3): Vector3 {
  return [
    m[0] * v[0] + m[1] * v[1] + m[2] * v[2],
    m[3] * v[0] + m[4] * v[1] + m[5] * v[2],
    m[6] * v[0] + m[7] * v[1] + m[8] * v[2],
  ];
}

/** The transpose, which is also a rotation's inverse. */
export function transpose(m: Matrix3): Matrix3 {
  return [m[0], m[3], m[6], m[1], m[4], m[7], m[2], m[5], m[8]];
}

/** The inverse; not finite for a singular matrix. */
export function invert([a, b, c, d, e, f, g, h, i]: Matrix3): Matrix3 {
  const adjugate = [
    ...[e * i - f * h, c * h - b * i, b * f - c * e],
    ...[f * g - d * i, a * i - c * g, c * d - a * f],
    ...[d * h - e * g, b * g - a * h, a * e - b * d],
  ];
  const determinant = a * adjugate[0] + b * adjugate[3] + c * adjugate[6];
  return adjugate.map((entry) => entry / determinant);
}

/** exp([ω]ₓ): the rotation about ω by its length in radians. */
export function rotationMatrix([x, y, z]: Vector3): Matrix3 {
  const angle = Math.sqrt(x * x + y * y + z * z);
  const s = angle < 1e-6 ? 1 : Math.sin(angle) / angle;
  const c = angle < 1e-6 ? 0.5 : (1 - Math.cos(angle)) / (angle * angle);
  // prettier-ignore
  return [
    1 - c * (y * y + z * z), c * x * y - s * z, c * x * z + s * y,
    c * x * y + s * z, 1 - c * (x * x + z * z), c * y * z - s * x,
    c * x * z - s * y, c * y * z + s * x, 1 - c * (x * x + y * y),
  ];
}

/** The inverse of `rotationMatrix`, for less than half a turn: the axis, as long as the angle. */
export function rotationVector(m: Matrix3): Vector3 {
  const axis: Vector3 = [(m[7] - m[5]) / 2, (m[2] - m[6]) / 2, (m[3] - m[1]) / 2];
  const sine = norm(axis);
  return sine < 1e-12 ? axis : scaled(axis, Math.atan2(sine, (m[0] + m[4] + m[8] - 1) / 2) / sine);
}
