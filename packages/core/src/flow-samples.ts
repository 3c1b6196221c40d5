import { centreOf, type Size } from './geometry.ts';
import type { Matches } from './matches.ts';
import { NormalEquations } from '@rollstitch/math';
import { poseUnit, type Pose } from './pose.ts';
import { scanClock, type Readout } from './readout.ts';

/**
 * Matches as the differential models see them. Lengths are in {@link poseUnit}s from the picture's centre.
 *
 * With the bend a = k / (2 + k), progress is β(t) = t + a·(t² − t), so a match's β is `span + a · bow`.
 * The solvers work with a, in which that is linear.
 */
export interface FlowSamples {
  /** The position in the first frame. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** The displacement to the second frame. */
  readonly u: Float64Array;
  readonly v: Float64Array;
  /** t₂ − t₁, in frame periods. */
  readonly span: Float64Array;
  /** (t₂² − t₂) − (t₁² − t₁). */
  readonly bow: Float64Array;
}

/** The length of a block of {@link addFlowBlock}: the lower triangle of an 8×8 matrix, then a right side. */
export const FLOW_BLOCK_ENTRIES = 44;

/** The bend a of an acceleration k. */
export function bendOf(acceleration: number): number {
  return acceleration / (2 + acceleration);
}

/** The acceleration k of a bend a below 1. */
export function accelerationOf(bend: number): number {
  return (2 * bend) / (1 - bend);
}

/** Normalises the matches of two consecutive frames of one size, and times them. */
export function toFlowSamples({ coordinates, length }: Matches, size: Size, readout: Readout): FlowSamples {
  const [x, y, u, v, span, bow] = Array.from({ length: 6 }, () => new Float64Array(length));
  const { perX, perY, offset } = scanClock(readout, size);
  const centre = centreOf(size);
  const unit = poseUnit(size);
  for (let i = 0, at = 0; i < length; i++, at += 4) {
    const t1 = perX * coordinates[at] + perY * coordinates[at + 1] + offset;
    const t2 = perX * coordinates[at + 2] + perY * coordinates[at + 3] + offset + 1;
    x[i] = (coordinates[at] - centre.x) / unit;
    y[i] = (coordinates[at + 1] - centre.y) / unit;
    u[i] = (coordinates[at + 2] - coordinates[at]) / unit;
    v[i] = (coordinates[at + 3] - coordinates[at + 1]) / unit;
    span[i] = t2 - t1;
    bow[i] = (t2 - t1) * (t2 + t1 - 1);
  }
  return { x, y, u, v, span, bow };
}

/**
 * Adds one match's normal equations for β·b·h = (u, v) to `sum`: the lower triangle of β²·bᵀb, then β·bᵀ(u, v).
 * The rows of b are (x, y, 1, 0, 0, 0, −x², −xy) and (0, 0, 0, x, y, 1, −xy, −y²).
 */
export function addFlowBlock(sum: Float64Array, samples: FlowSamples, index: number, bend: number): void {
  const x = samples.x[index];
  const y = samples.y[index];
  const beta = samples.span[index] + bend * samples.bow[index];
  const u = beta * samples.u[index];
  const v = beta * samples.v[index];
  const w = beta * beta;
  const xx = w * x * x;
  const xy = w * x * y;
  const yy = w * y * y;
  const radius = x * x + y * y;
  // prettier-ignore
  {
    sum[0] += xx;
    sum[1] += xy;       sum[2] += yy;
    sum[3] += w * x;    sum[4] += w * y;    sum[5] += w;
    sum[9] += xx;
    sum[13] += xy;      sum[14] += yy;
    sum[18] += w * x;   sum[19] += w * y;   sum[20] += w;
    sum[21] -= x * xx;  sum[22] -= y * xx;  sum[23] -= xx;  sum[24] -= x * xy;  sum[25] -= y * xy;  sum[26] -= xy;
    sum[27] += radius * xx;
    sum[28] -= x * xy;  sum[29] -= y * xy;  sum[30] -= xy;  sum[31] -= x * yy;  sum[32] -= y * yy;  sum[33] -= yy;
    sum[34] += radius * xy;  sum[35] += radius * yy;
    sum[36] += x * u;   sum[37] += y * u;   sum[38] += u;   sum[39] += x * v;   sum[40] += y * v;   sum[41] += v;
    sum[42] -= x * (x * u + y * v);  sum[43] -= y * (x * u + y * v);
  }
}

const equations = new NormalEquations(8);

/** The differential homography that solves a sum of flow blocks, if they determine one. */
export function solveFlowBlocks(sum: Float64Array): Pose | undefined {
  const { matrix, rightSide } = equations;
  for (let i = 0; i < matrix.length; i++) matrix[i] = sum[i];
  for (let i = 0; i < rightSide.length; i++) rightSide[i] = sum[matrix.length + i];
  return equations.solve();
}
