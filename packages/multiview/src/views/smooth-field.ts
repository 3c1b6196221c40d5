import type { Matches, PointMap, Size } from '@rollstitch/core';
import { coveringKnots, NormalEquations, splineWeights } from '@rollstitch/math';

/** Fits a map of a frame onto itself that takes the first point of each match near to the second. */
export type LocalFit = (matches: Matches, size: Size) => PointMap;

const SPANS_ON_LONG_SIDE = 6;
/** The cost of a second difference of the control points, beside that of the matches in one span. */
const BENDING_WEIGHT = 0.03;
/** The same for a first difference and for a displacement: far from any match, the frame stays as it is. */
const STRETCHING_WEIGHT = 0.001;
const MOVING_WEIGHT = 0.0004;

/** A displacement that is a stiff bicubic spline surface. It shears and stretches far more readily than it bends. */
export const smoothField: LocalFit = (matches, { width, height }) => {
  const spacing = Math.max(width, height) / SPANS_ON_LONG_SIDE;
  const [across, down] = [coveringKnots(0, width - 1, spacing), coveringKnots(0, height - 1, spacing)];
  const [columns, rows] = [across.count, down.count];
  const [weightsX, weightsY] = [new Float64Array(4), new Float64Array(4)];
  const [controls, weights] = [new Int32Array(16), new Float64Array(16)];
  const locate = (x: number, y: number): void => {
    const first = splineWeights(down, y, weightsY) * columns + splineWeights(across, x, weightsX);
    for (let i = 0; i < 16; i++) {
      controls[i] = first + (i >> 2) * columns + (i & 3);
      weights[i] = weightsY[i >> 2] * weightsX[i & 3];
    }
  };

  const system = new NormalEquations(columns * rows, (row) => row - 3 * columns - 3);
  const rightSideY = new Float64Array(system.size);
  for (const { x1, y1, x2, y2 } of matches) {
    locate(x1, y1);
    system.addEquation(controls, weights, x2 - x1);
    for (let i = 0; i < 16; i++) rightSideY[controls[i]] += weights[i] * (y2 - y1);
  }
  addStiffness(system, columns, rows, Math.max(4, matches.length / ((columns - 3) * (rows - 3))));

  const shiftsX = system.solve();
  if (!shiftsX) return (point) => point;
  const shiftsY = system.solveAgain(rightSideY);

  return ({ x, y }) => {
    locate(x, y);
    for (let i = 0; i < 16; i++) {
      x += weights[i] * shiftsX[controls[i]];
      y += weights[i] * shiftsY[controls[i]];
    }
    return { x, y };
  };
};

function addStiffness(system: NormalEquations, columns: number, rows: number, matchesPerSpan: number): void {
  const penalise = (controls: number[], coefficients: number[], weight: number): void =>
    system.addEquation(controls, coefficients, 0, weight * matchesPerSpan);
  for (let i = 0; i < columns * rows; i++) {
    const [toRight, toBottom] = [columns - 1 - (i % columns), rows - 1 - Math.floor(i / columns)];
    penalise([i], [1], MOVING_WEIGHT);
    if (toRight >= 1) penalise([i, i + 1], [1, -1], STRETCHING_WEIGHT);
    if (toBottom >= 1) penalise([i, i + columns], [1, -1], STRETCHING_WEIGHT);
    if (toRight >= 2) penalise([i, i + 1, i + 2], [1, -2, 1], BENDING_WEIGHT);
    if (toBottom >= 2) penalise([i, i + columns, i + 2 * columns], [1, -2, 1], BENDING_WEIGHT);
    if (toRight >= 1 && toBottom >= 1) {
      penalise([i, i + 1, i + columns, i + columns + 1], [1, -1, -1, 1], BENDING_WEIGHT);
    }
  }
}
