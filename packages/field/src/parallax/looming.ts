import { centreOf, clamp, longerSide, mean, median } from '@rollstitch/core';
import { cauchyLoss, dot, invert, normalised, transform, type Vector3 } from '@rollstitch/math';
import type { Side } from './remainder.ts';

/** How a side's flow looks like that of a camera which travels toward or from the scene without turning. */
export interface Looming {
  /** From 0 for a camera that turns, or travels past the scene, to 1. */
  readonly share: number;
  /** For each vertex, the share by which its flow grows its distance from the focus of expansion. */
  readonly growth: Float32Array;
}

/** About so many vertices find the focus of expansion. */
const SAMPLES = 600;
const ROUNDS = 6;
/** The flow across its expected direction, as a share of the longer side, from which a vertex counts for less. */
const STRAY_FLOW = 2 / 1280;
/** Within this share of the longer side from the focus, flow says little of how fast a point nears. */
const BLIND_RADIUS = 0.05;
const MAX_GROWTH = 0.25;
/** The camera counts as half turning when the flow's usual angle to its expected direction is this, in radians. */
const TURNING_ANGLE = 0.06;
/** Below this mean growth a flow might as well be a pan's, whose acceleration the trajectory knows better. */
const LEAST_GROWTH = 0.015;

/**
 * Finds the focus of expansion of a side's flow (Lee 1976). Perspective speeds up what a camera nears, as on a drive.
 * Two sides measure that acceleration, but a clip's first and last frames have only one.
 */
export function findLooming({ neighbour: { frame }, cameraFlow, remainder }: Side): Looming {
  const { columns, rows, spacing } = remainder;
  const [centre, unit] = [centreOf(frame), longerSide(frame)];
  const flow = cameraFlow.vectors.map((value, i) => (value + remainder.vectors[i]) / unit);
  const xOf = (vertex: number): number => ((vertex % columns) * spacing - centre.x) / unit;
  const yOf = (vertex: number): number => (Math.floor(vertex / columns) * spacing - centre.y) / unit;

  // Each flow lies on a line through the focus, which may be at infinity.
  const lines: Vector3[] = [];
  for (let vertex = 0; vertex < columns * rows; vertex += Math.floor((columns * rows) / SAMPLES) | 1) {
    const [u, v] = [flow[2 * vertex], flow[2 * vertex + 1]];
    lines.push([v, -u, u * yOf(vertex) - v * xOf(vertex)]);
  }
  const focus = nullDirection(lines);
  const [focusX, focusY, focusW] = focus;
  const growth = Float32Array.from({ length: columns * rows }, (_, vertex) => {
    const x = focusW * xOf(vertex) - focusX;
    const y = focusW * yOf(vertex) - focusY;
    const along = focusW * (x * flow[2 * vertex] + y * flow[2 * vertex + 1]);
    return clamp(along / (x * x + y * y + (focusW * BLIND_RADIUS) ** 2), -MAX_GROWTH, MAX_GROWTH) || 0;
  });
  const angle =
    median(lines.map((line) => Math.abs(dot(line, focus)))) / median(lines.map(([v, u]) => Math.hypot(u, v)));
  const share = 1 / (1 + (angle / TURNING_ANGLE) ** 6 + (LEAST_GROWTH / mean(growth)) ** 4);
  return { share: share || 0, growth };
}

/** The unit vector that is most nearly at right angles to most of the rows, by reweighted inverse iteration. */
function nullDirection(rows: readonly Vector3[]): Vector3 {
  const { weight } = cauchyLoss(STRAY_FLOW);
  let direction: Vector3 = normalised([1, 1, 1]);
  for (let round = 0; round < ROUNDS; round++) {
    const moments = [1e-12, 0, 0, 0, 1e-12, 0, 0, 0, 1e-12];
    for (const row of rows) {
      const share = round === 0 ? 1 : weight(dot(row, direction) ** 2);
      for (let k = 0; k < 9; k++) moments[k] += share * row[k % 3] * row[Math.floor(k / 3)];
    }
    const inverse = invert(moments);
    direction = normalised(transform(inverse, transform(inverse, direction)));
  }
  return direction;
}
