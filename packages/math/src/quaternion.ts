import type { Matrix3 } from './matrix3.ts';

/** A unit quaternion in Hamilton's convention. */
export type Quaternion = readonly [w: number, x: number, y: number, z: number];

/** The quaternion of a rotation, by Shepperd's method (1978). Of q and −q, it is the one nearer to `near`. */
export function quaternionOf([a, b, c, d, e, f, g, h, i]: Matrix3, near: Quaternion = [1, 0, 0, 0]): Quaternion {
  // The rows of 4qqᵀ. Each is a multiple of q, and the one with the largest diagonal entry is the most exact.
  const rows = [
    [1 + a + e + i, h - f, c - g, d - b],
    [h - f, 1 + a - e - i, b + d, c + g],
    [c - g, b + d, 1 - a + e - i, f + h],
    [d - b, c + g, f + h, 1 - a - e + i],
  ];
  const [w, x, y, z] = rows[rows.reduce((best, row, k) => (row[k] > rows[best][best] ? k : best), 0)];
  const scale = (w * near[0] + x * near[1] + y * near[2] + z * near[3] < 0 ? -1 : 1) / Math.hypot(w, x, y, z);
  return [w * scale, x * scale, y * scale, z * scale];
}
