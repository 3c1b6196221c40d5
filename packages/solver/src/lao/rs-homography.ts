import { clamp, NOWHERE, type Point } from '@rollstitch/core';
import { NormalEquations, type LeastSquaresProblem } from '@rollstitch/math';

/**
 * The discrete rolling-shutter homography of Lao and Ait-Aider: q₂ ∼ (H + A₁·v₁ + A₂·v₂)·q₁, where v is the scanline of
 * q. It holds H, A₁ and A₂ in turn, each row after row. Points are in half sides from the picture's centre.
 */
export type RsHomography = Float64Array;

/** The scanline of a point q is g·q, from −½ to ½. These are the g of the two pictures. */
export type Scanlines = readonly [first: Point, second: Point];

/** Beyond its picture a point keeps this scanline, so that the warp goes on as a homography. */
const LAST_SCANLINE = 0.75;
/** How large the entries of A₁ and A₂ are expected to be: a turn of some 2° during the readout. */
const USUAL_ENTRY = 0.05;

const [m, n] = [new Float64Array(3), new Float64Array(3)];

/** The scanline of a point. */
export function scanlineOf(g: Point, { x, y }: Point): number {
  return clamp(g.x * x + g.y * y, -LAST_SCANLINE, LAST_SCANLINE);
}

/**
 * Where a point of the first picture is in the second.
 *
 * @param jacobian Receives the derivatives of x, and of y, by the model's 27 entries.
 */
export function transfer(
  model: RsHomography,
  [first, g]: Scanlines,
  point: Point,
  jacobian?: readonly [Float64Array, Float64Array],
): Point {
  const { x, y } = point;
  const v1 = scanlineOf(first, point);
  const rowTimesPoint = (at: number): number => model[at] * x + model[at + 1] * y + model[at + 2];
  for (let i = 0; i < 3; i++) {
    m[i] = rowTimesPoint(3 * i) + v1 * rowTimesPoint(9 + 3 * i);
    n[i] = rowTimesPoint(18 + 3 * i);
  }
  // q₂ ∼ m + v₂·n lies on its own scanline: n₃·v₂² + b·v₂ − c = 0. This root stays finite as n → 0.
  const b = m[2] - g.x * n[0] - g.y * n[1];
  const c = g.x * m[0] + g.y * m[1];
  const v2 = clamp((2 * c) / (b + Math.sqrt(Math.max(b * b + 4 * n[2] * c, 0))), -LAST_SCANLINE, LAST_SCANLINE);
  const depth = m[2] + v2 * n[2];
  if (!(depth > 0)) return NOWHERE;
  const seen = { x: (m[0] + v2 * n[0]) / depth, y: (m[1] + v2 * n[1]) / depth };
  if (!jacobian) return seen;

  // A change moves the point to another scanline, which moves it again, by this much for each unit of v₂.
  const drift = { x: (n[0] - seen.x * n[2]) / depth, y: (n[1] - seen.y * n[2]) / depth };
  const feedback = 1 / (1 - g.x * drift.x - g.y * drift.y);
  for (let row = 0; row < 3; row++) {
    const directX = (row === 2 ? -seen.x : 1 - row) / depth;
    const directY = (row === 2 ? -seen.y : row) / depth;
    const scanlines = feedback * (g.x * directX + g.y * directY);
    for (let matrix = 0; matrix < 3; matrix++) {
      for (let column = 0; column < 3; column++) {
        const monomial = (matrix === 0 ? 1 : matrix === 1 ? v1 : v2) * (column === 0 ? x : column === 1 ? y : 1);
        jacobian[0][9 * matrix + 3 * row + column] = monomial * (directX + scanlines * drift.x);
        jacobian[1][9 * matrix + 3 * row + column] = monomial * (directY + scanlines * drift.y);
      }
    }
  }
  return seen;
}

/**
 * The reprojection error of some matches, whose `coordinates` are x₁, y₁, x₂, y₂ of each in turn. A column of H and one
 * of A₁ multiply the same monomial, so a ridge on A₁ and A₂ decides between them. It vanishes with the error.
 */
export function rsHomographyProblem(
  coordinates: Float64Array,
  scanlines: Scanlines,
  inliers: Int32Array,
): LeastSquaresProblem<RsHomography> {
  const jacobian = [new Float64Array(27), new Float64Array(27)] as const;
  return {
    system: new NormalEquations(27),
    linearise: (model, system) => {
      let squaredError = 0;
      for (const index of inliers) {
        const [x, y, u, v] = coordinates.subarray(4 * index, 4 * index + 4);
        const seen = transfer(model, scanlines, { x, y }, jacobian);
        if (Number.isNaN(seen.x)) continue;
        system.addRow(jacobian[0], u - seen.x);
        system.addRow(jacobian[1], v - seen.y);
        squaredError += (u - seen.x) ** 2 + (v - seen.y) ** 2;
      }
      const ridge = squaredError / (2 * inliers.length * USUAL_ENTRY ** 2) + 1e-11 * inliers.length;
      for (let i = 9; i < 27; i++) system.addEquation([i], [1], -model[i], ridge);
      // The scale is free: step at right angles to H.
      system.addRow(model.subarray(0, 9), 0, inliers.length);
    },
    move: (model, step) => model.map((entry, i) => entry + step[i]),
  };
}
