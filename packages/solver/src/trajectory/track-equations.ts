import { NormalEquations, splineWeights, type Knots } from '@rollstitch/math';
import { POSE_SIZE, poseAt, type SplinePath } from './spline-path.ts';

/**
 * The tracks between two exposures, in pose units. Each gives two equations that are linear in the spline:
 * flow = b(midpoint) · (pose(endTime) − pose(startTime)).
 */
export interface TimedTracks {
  readonly count: number;
  readonly midX: Float64Array;
  readonly midY: Float64Array;
  readonly flowX: Float64Array;
  readonly flowY: Float64Array;
  readonly startTime: Float64Array;
  readonly endTime: Float64Array;
}

/** Writes each track's squared distance from where the path takes it. */
export function squaredResiduals(path: SplinePath, tracks: TimedTracks, residuals: Float64Array): void {
  const a = new Float64Array(POSE_SIZE);
  const p = new Float64Array(POSE_SIZE);
  for (let i = 0; i < tracks.count; i++) {
    poseAt(path, tracks.startTime[i], a);
    poseAt(path, tracks.endTime[i], p);
    for (let k = 0; k < POSE_SIZE; k++) p[k] -= a[k];
    const x = tracks.midX[i];
    const y = tracks.midY[i];
    const w = p[6] * x + p[7] * y;
    residuals[i] =
      (p[0] * x + p[1] * y + p[2] - x * w - tracks.flowX[i]) ** 2 +
      (p[3] * x + p[4] * y + p[5] - y * w - tracks.flowY[i]) ** 2;
  }
}

/** An empty system, with a band just wide enough for the tracks and for differences of up to four control points. */
export function createEquations(knots: Knots, links: readonly TimedTracks[]): NormalEquations {
  const firstPartner = Int32Array.from({ length: knots.count }, (_, control) => control - 3);
  for (const { count, startTime, endTime } of links) {
    for (let i = 0; i < count; i++) {
      const first = firstControl(knots, Math.min(startTime[i], endTime[i]));
      const last = firstControl(knots, Math.max(startTime[i], endTime[i])) + 3;
      firstPartner[last] = Math.min(firstPartner[last], first);
    }
  }
  for (let control = knots.count - 2; control >= 0; control--) {
    firstPartner[control] = Math.min(firstPartner[control], firstPartner[control + 1]);
  }
  return new NormalEquations(POSE_SIZE * knots.count, (row) => POSE_SIZE * firstPartner[Math.floor(row / POSE_SIZE)]);
}

/**
 * The 8×8 block bᵀb of a track holds only 13 different polynomials in x and y, listed in `addMoments`.
 * This gives the one in each entry, counted from 1 and with its sign; 0 is an entry that is always zero.
 */
// prettier-ignore
const BLOCK = [
   1,  2,  4,  0,   0,  0, -7, -8,
   2,  3,  5,  0,   0,  0, -8, -9,
   4,  5,  6,  0,   0,  0, -1, -2,
   0,  0,  0,  1,   2,  4, -8, -9,
   0,  0,  0,  2,   3,  5, -9, -10,
   0,  0,  0,  4,   5,  6, -2, -3,
  -7, -8, -1, -8,  -9, -2, 11, 12,
  -8, -9, -2, -9, -10, -3, 12, 13,
];
const MOMENTS = 13;

/** Adds `weight` times the polynomials at (x, y) to the sums from `at`. */
function addMoments(sums: Float64Array, at: number, x: number, y: number, weight: number): void {
  const xx = weight * x * x;
  const xy = weight * x * y;
  const yy = weight * y * y;
  const radius2 = x * x + y * y;
  sums[at] += xx;
  sums[at + 1] += xy;
  sums[at + 2] += yy;
  sums[at + 3] += weight * x;
  sums[at + 4] += weight * y;
  sums[at + 5] += weight;
  sums[at + 6] += xx * x;
  sums[at + 7] += xx * y;
  sums[at + 8] += yy * x;
  sums[at + 9] += yy * y;
  sums[at + 10] += xx * radius2;
  sums[at + 11] += xy * radius2;
  sums[at + 12] += yy * radius2;
}

/** Adds the weighted equations of one link. Summing moments for each pair of controls saves nine tenths of the work. */
export function addTracks(equations: NormalEquations, knots: Knots, tracks: TimedTracks, weights: Float64Array): void {
  const { count, startTime, endTime } = tracks;
  if (count === 0) return;
  let earliest = Infinity;
  let latest = -Infinity;
  for (let i = 0; i < count; i++) {
    earliest = Math.min(earliest, startTime[i], endTime[i]);
    latest = Math.max(latest, startTime[i], endTime[i]);
  }
  const base = firstControl(knots, earliest);
  const span = firstControl(knots, latest) + 4 - base;
  const sums = new Float64Array(span * span * MOMENTS);
  const shares = new Float64Array(span);
  const basis = new Float64Array(4);

  for (let i = 0; i < count; i++) {
    for (let k = 0; k < span; k++) shares[k] = 0;
    const start = splineWeights(knots, startTime[i], basis) - base;
    for (let k = 0; k < 4; k++) shares[start + k] -= basis[k];
    const end = splineWeights(knots, endTime[i], basis) - base;
    for (let k = 0; k < 4; k++) shares[end + k] += basis[k];
    const x = tracks.midX[i];
    const y = tracks.midY[i];
    const first = Math.min(start, end);
    for (let a = first; a < Math.max(start, end) + 4; a++) {
      const weighted = weights[i] * shares[a];
      addFlow(equations.rightSide, POSE_SIZE * (base + a), tracks, i, weighted);
      for (let b = first; b <= a; b++) addMoments(sums, (a * span + b) * MOMENTS, x, y, weighted * shares[b]);
    }
  }

  for (let a = 0; a < span; a++) {
    for (let b = 0; b <= a; b++) {
      const at = (a * span + b) * MOMENTS;
      addBlock(equations, POSE_SIZE * (base + a), POSE_SIZE * (base + b), sums.subarray(at, at + MOMENTS));
    }
  }
}

/** Adds `weight` · bᵀ · flow of one track to the eight entries from `at`. */
function addFlow(target: Float64Array, at: number, tracks: TimedTracks, i: number, weight: number): void {
  const x = tracks.midX[i];
  const y = tracks.midY[i];
  const u = weight * tracks.flowX[i];
  const v = weight * tracks.flowY[i];
  target[at] += u * x;
  target[at + 1] += u * y;
  target[at + 2] += u;
  target[at + 3] += v * x;
  target[at + 4] += v * y;
  target[at + 5] += v;
  target[at + 6] -= x * (u * x + v * y);
  target[at + 7] -= y * (u * x + v * y);
}

function addBlock(equations: NormalEquations, top: number, left: number, sums: Float64Array): void {
  // Controls that share no track may lie outside the band.
  if (sums[5] === 0) return;
  for (let row = 0; row < POSE_SIZE; row++) {
    for (let column = 0; column < POSE_SIZE && left + column <= top + row; column++) {
      const entry = BLOCK[POSE_SIZE * row + column];
      if (entry !== 0) equations.add(top + row, left + column, entry > 0 ? sums[entry - 1] : -sums[-entry - 1]);
    }
  }
}

const unusedWeights = new Float64Array(4);

function firstControl(knots: Knots, time: number): number {
  return splineWeights(knots, time, unusedWeights);
}
