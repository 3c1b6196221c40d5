import type { Matches, Matrix3 } from '@rollstitch/core';
import { IDENTITY_MATRIX, multiply, normalised } from '@rollstitch/math';
import { determinant, Matrix, SingularValueDecomposition } from 'ml-matrix';
import type { View } from './view.ts';

/** The rotation that best takes the matches' rays in camera `to` onto those in `from` (Kabsch's method). */
export function rotationBetween(from: View['toRay'], to: View['toRay'], matches: Matches): Matrix3 {
  if (matches.length < 2) return IDENTITY_MATRIX;
  const moments = new Array<number>(9).fill(0);
  for (const { x1, y1, x2, y2 } of matches) {
    const [a, b] = [normalised(from({ x: x1, y: y1 })), normalised(to({ x: x2, y: y2 }))];
    for (let i = 0; i < 9; i++) moments[i] += a[(i / 3) | 0] * b[i % 3];
  }
  const { leftSingularVectors: u, rightSingularVectors: v } = new SingularValueDecomposition(
    Matrix.from1DArray(3, 3, moments),
  );
  const handedness = Math.sign(determinant(u) * determinant(v));
  return multiply(u.to1DArray(), [1, 0, 0, 0, 1, 0, 0, 0, handedness], v.transpose().to1DArray());
}
