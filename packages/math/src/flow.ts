// The flow of a differential homography H, ũ = (I − x̂·e₃ᵀ)·H·x̂: Eq. 3 of Zhuang and Tran (2020). H + εI has the same
// flow for every ε, so H₃₃ is fixed at 0, and h holds the other eight entries, row after row.

/** Writes `scale` times the 2×8 matrix b(x, y), for which the flow is b·h: its row for x, and its row for y. */
export function flowMatrix(x: number, y: number, scale: number, rowX: Float64Array, rowY: Float64Array): void {
  rowX[0] = rowY[3] = scale * x;
  rowX[1] = rowY[4] = scale * y;
  rowX[2] = rowY[5] = scale;
  rowX[3] = rowX[4] = rowX[5] = rowY[0] = rowY[1] = rowY[2] = 0;
  rowX[6] = -scale * x * x;
  rowX[7] = rowY[6] = -scale * x * y;
  rowY[7] = -scale * y * y;
}

/** The flow b(x, y)·h, without forming the matrix. */
export function flowAt(h: ArrayLike<number>, x: number, y: number): { x: number; y: number } {
  const w = h[6] * x + h[7] * y;
  return { x: h[0] * x + h[1] * y + h[2] - x * w, y: h[3] * x + h[4] * y + h[5] - y * w };
}
