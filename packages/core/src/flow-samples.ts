import { flowMatrix, type NormalEquations } from '@rollstitch/math';
import { betaAt } from './differential.ts';
import { centreOf, type Size } from './geometry.ts';
import type { Matches } from './matches.ts';
import { poseUnit } from './pose.ts';
import { scanClock, type Readout } from './readout.ts';

/** Matches as the differential models see them: the paper's {u, x}, in half sides from the picture's centre. */
export interface FlowSamples {
  /** The position in the first frame. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** The displacement to the second frame. */
  readonly u: Float64Array;
  readonly v: Float64Array;
  /** When the point was seen in each frame, in frame periods: γy₁/h and 1 + γy₂/h. */
  readonly t1: Float64Array;
  readonly t2: Float64Array;
}

/** Normalises the matches of two consecutive frames of one size, and times them. */
export function toFlowSamples({ coordinates, length }: Matches, size: Size, readout: Readout): FlowSamples {
  const [x, y, u, v, t1, t2] = Array.from({ length: 6 }, () => new Float64Array(length));
  const { perX, perY, offset } = scanClock(readout, size);
  const centre = centreOf(size);
  const unit = poseUnit(size);
  for (let i = 0, at = 0; i < length; i++, at += 4) {
    x[i] = (coordinates[at] - centre.x) / unit;
    y[i] = (coordinates[at + 1] - centre.y) / unit;
    u[i] = (coordinates[at + 2] - coordinates[at]) / unit;
    v[i] = (coordinates[at + 3] - coordinates[at + 1]) / unit;
    t1[i] = perX * coordinates[at] + perY * coordinates[at + 1] + offset;
    t2[i] = perX * coordinates[at + 2] + perY * coordinates[at + 3] + offset + 1;
  }
  return { x, y, u, v, t1, t2 };
}

/** β(k, y₁, y₂) of Eq. 11: the share of the motion between the frames that lies between a match's two scanlines. */
export function betaOf({ t1, t2 }: FlowSamples, index: number, k: number): number {
  return betaAt(t2[index], k) - betaAt(t1[index], k);
}

const [rowX, rowY] = [new Float64Array(8), new Float64Array(8)];

/** Adds Eq. 12 for one match, β·b·h = u, to a system whose unknowns are h. */
export function addFlowEquations(system: NormalEquations, samples: FlowSamples, index: number, k: number): void {
  flowMatrix(samples.x[index], samples.y[index], betaOf(samples, index, k), rowX, rowY);
  system.addRow(rowX, samples.u[index]);
  system.addRow(rowY, samples.v[index]);
}
