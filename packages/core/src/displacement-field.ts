import { coveringKnots, NormalEquations, splineWeights, type Knots } from '@rollstitch/math';
import type { Size } from './geometry.ts';
import type { Matches } from './matches.ts';
import type { PointMap } from './warp.ts';

/** The shape of a displacement field, and what it resists. Each weight is beside the 1 of a match. */
export interface FieldStiffness {
  /** Of the B-spline surface: 1 is bilinear and several times quicker to fit, 3 is bicubic. */
  readonly degree: 1 | 3;
  /** Spans along the picture's longer side. */
  readonly spans: number;
  /** The weight of each control point's own size: far from any match, the field sinks to zero. */
  readonly moving: number;
  /** The weight of each first difference of the control points: a membrane. */
  readonly stretching: number;
  /** The weight of each second difference: a thin plate. */
  readonly bending: number;
}

/** The control points along one side of the picture, and the step from the unknown of one to that of the next. */
interface Axis extends Knots {
  readonly stride: number;
}

/**
 * Fits the smooth displacement that takes the first point of each match near to the second, as a penalised spline
 * surface. If the matches and the stiffness do not determine one, it is zero.
 *
 * @example
 * const stiffness = { degree: 3, spans: 6, moving: 0.01, stretching: 0.01, bending: 0.3 } as const;
 * const warp = displacementWarp(fitDisplacement(matches, frame, stiffness));
 */
export function fitDisplacement(matches: Matches, size: Size, stiffness: FieldStiffness): PointMap {
  const order = stiffness.degree + 1;
  const [across, down] = axesOf(size, stiffness);
  const weigh = stiffness.degree === 1 ? linearWeights : splineWeights;
  const [weightsX, weightsY] = [new Float64Array(order), new Float64Array(order)];
  const [controls, weights] = [new Int32Array(order * order), new Float64Array(order * order)];
  const locate = (x: number, y: number): void => {
    const first = weigh(across, x, weightsX) * across.stride + weigh(down, y, weightsY) * down.stride;
    for (let row = 0, i = 0; row < order; row++) {
      for (let column = 0; column < order; column++, i++) {
        controls[i] = first + row * down.stride + column * across.stride;
        weights[i] = weightsY[row] * weightsX[column];
      }
    }
  };

  const reach = Math.max(stiffness.degree, stiffness.bending > 0 ? 2 : 1) * (across.stride + down.stride);
  const system = new NormalEquations(across.count * down.count, (unknown) => unknown - reach);
  addStiffness(system, across, down, stiffness);
  // The two components differ only in the right side.
  const rightSideY = new Float64Array(system.size);
  const { coordinates: c } = matches;
  for (let m = 0; m < c.length; m += 4) {
    locate(c[m], c[m + 1]);
    system.addEquation(controls, weights, c[m + 2] - c[m]);
    for (let i = 0; i < controls.length; i++) rightSideY[controls[i]] += weights[i] * (c[m + 3] - c[m + 1]);
  }
  const shiftsX = system.solve();
  if (!shiftsX) return () => ({ x: 0, y: 0 });
  const shiftsY = system.solveAgain(rightSideY);

  return (point) => {
    locate(point.x, point.y);
    let x = 0;
    let y = 0;
    for (let i = 0; i < controls.length; i++) {
      x += weights[i] * shiftsX[controls[i]];
      y += weights[i] * shiftsY[controls[i]];
    }
    return { x, y };
  };
}

/** Unknowns are numbered along the shorter side first, which keeps the system's band narrow. */
function axesOf({ width, height }: Size, { degree, spans }: FieldStiffness): [across: Axis, down: Axis] {
  const spacing = Math.max(width, height) / spans;
  const [columns, rows] = [width, height].map((side) => coveringKnots(0, side - 1, spacing).count - 3 + degree);
  return [
    { start: 0, spacing, count: columns, stride: columns > rows ? rows : 1 },
    { start: 0, spacing, count: rows, stride: columns > rows ? 1 : columns },
  ];
}

/** `splineWeights` for degree 1. Outside the knots the spline stays level. */
function linearWeights({ spacing, count }: Knots, at: number, weights: Float64Array): number {
  const position = Math.min(Math.max(at / spacing, 0), count - 1);
  const first = Math.min(Math.floor(position), count - 2);
  weights[1] = position - first;
  weights[0] = 1 - weights[1];
  return first;
}

function addStiffness(system: NormalEquations, across: Axis, down: Axis, stiffness: FieldStiffness): void {
  /** Penalises one difference, whose terms lie (right, below) its first, wherever it fits. */
  const penalise = (weight: number, ...terms: [right: number, below: number, coefficient: number][]): void => {
    if (weight === 0) return;
    const [width, height] = terms[terms.length - 1];
    const offsets = Int32Array.from(terms, ([right, below]) => right * across.stride + below * down.stride);
    const coefficients = Float64Array.from(terms, (term) => term[2]);
    const controls = offsets.slice();
    for (let row = 0; row + height < down.count; row++) {
      for (let column = 0; column + width < across.count; column++) {
        for (let i = 0; i < offsets.length; i++) controls[i] = row * down.stride + column * across.stride + offsets[i];
        system.addEquation(controls, coefficients, 0, weight);
      }
    }
  };
  const { moving, stretching, bending } = stiffness;
  penalise(moving, [0, 0, 1]);
  penalise(stretching, [0, 0, 1], [1, 0, -1]);
  penalise(stretching, [0, 0, 1], [0, 1, -1]);
  penalise(bending, [0, 0, 1], [1, 0, -2], [2, 0, 1]);
  penalise(bending, [0, 0, 1], [0, 1, -2], [0, 2, 1]);
  penalise(bending, [0, 0, 1], [1, 0, -1], [0, 1, -1], [1, 1, 1]);
}
