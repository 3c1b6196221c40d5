import type { GreyPicture, TrajectoryCorrection, VectorGrid } from '@rollstitch/core';
import { addGrid, zerosLike } from './grids.ts';
import type { Shrunken, Side } from './remainder.ts';

/** The remainder toward one side, with the pictures on which it can be checked if it is dense. */
export interface Evidence {
  readonly side: Side;
  readonly remainder: VectorGrid;
  readonly pictures?: { readonly own: Shrunken; readonly other: Shrunken };
}

/** Grey levels by which two views of one patch differ through noise alone. */
const NOISE_LEVELS = 2;
/** The error of a measured flow, and the share by which the camera's may err between two exposures. */
const FLOW_NOISE_PX = 0.1;
const CAMERA_FLOW_DOUBT = 0.03;
/** How much a side counts where the point has left its picture. */
const UNSEEN_TRUST = 1e-3;
/** Keeps divisions by a time finite, in frame periods. */
const SHORTEST_TIME = 0.1;

/**
 * The drift at each vertex of the frame: how fast the scene there moves apart from the camera's flow, in pixels per
 * frame period, between its exposure and the rectified moment. Where one side does not show a point, the other decides.
 */
export function combineDrift(correction: TrajectoryCorrection, evidence: readonly Evidence[]): VectorGrid {
  const drift = zerosLike(evidence[0].remainder);
  const totals = new Float32Array(drift.columns * drift.rows);
  for (const each of evidence) {
    addSide(drift.vectors, totals, correction, evidence.length > 1 ? each : { ...each, pictures: undefined });
  }
  for (let i = 0; i < drift.vectors.length; i++) drift.vectors[i] /= totals[i >> 1];
  return drift;
}

/** Adds one side's weighted drift to `sums`, and its weights to `totals`. */
function addSide(
  sums: Float32Array,
  totals: Float32Array,
  { frame, clock }: TrajectoryCorrection,
  { side, remainder, pictures }: Evidence,
): void {
  const { columns, rows, spacing, vectors: rest } = remainder;
  const camera = addGrid(zerosLike(remainder), side.cameraFlow).vectors;
  const { clock: clockThere, earlier } = side.neighbour;
  for (let row = 0, i = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, i += 2) {
      const x = column * spacing;
      const y = row * spacing;
      const xThere = x + camera[i] + rest[i];
      const yThere = y + camera[i + 1] + rest[i + 1];
      const time = clock.perX * x + clock.perY * y + clock.offset;
      const timeThere = clockThere.perX * xThere + clockThere.perY * yThere + clockThere.offset;
      // These weights make the blend of two sides exact under constant acceleration.
      let weight = 1 / Math.max(Math.abs(timeThere), SHORTEST_TIME);
      if (xThere < 0 || yThere < 0 || xThere > frame.width - 1 || yThere > frame.height - 1) weight *= UNSEEN_TRUST;
      else if (pictures) weight *= agreement(pictures.own, x, y, pictures.other, xThere, yThere);
      // A remainder within what the flows are known to is shrunk toward zero.
      const squared = rest[i] ** 2 + rest[i + 1] ** 2;
      const doubt = FLOW_NOISE_PX ** 2 + CAMERA_FLOW_DOUBT ** 2 * (camera[i] ** 2 + camera[i + 1] ** 2);
      const elapsed = Math.max(Math.abs(timeThere - time), SHORTEST_TIME) * (earlier ? -1 : 1);
      const share = (weight * squared) / (squared + doubt) / elapsed;
      sums[i] += share * rest[i];
      sums[i + 1] += share * rest[i + 1];
      totals[i >> 1] += weight;
    }
  }
}

const here = new Float32Array(9);
const there = new Float32Array(9);

/** From 1 for patches that look alike, toward 0 where one is hidden or the flow is wrong. */
function agreement(own: Shrunken, x: number, y: number, other: Shrunken, xThere: number, yThere: number): number {
  const scale = 1 / own.factor;
  readPatch(own.grey, (x + 0.5) * scale - 0.5, (y + 0.5) * scale - 0.5, here);
  readPatch(other.grey, (xThere + 0.5) * scale - 0.5, (yThere + 0.5) * scale - 0.5, there);
  let difference = 0;
  for (let k = 0; k < here.length; k++) difference += Math.abs(here[k] - there[k]);
  return 1 / (1 + (difference / here.length / NOISE_LEVELS) ** 2);
}

/** Reads 3×3 levels, two pixels apart, round a position that is held inside the picture. */
function readPatch({ width, height, data }: GreyPicture, x: number, y: number, patch: Float32Array): void {
  const left = Math.max(0, Math.min(x - 2, width - 6));
  const top = Math.max(0, Math.min(y - 2, height - 6));
  const s = left - (left | 0);
  const t = top - (top | 0);
  for (let row = 0, k = 0; row < 3; row++) {
    for (let i = ((top | 0) + 2 * row) * width + (left | 0), end = i + 6; i < end; i += 2) {
      const upper = data[i] + s * (data[i + 1] - data[i]);
      patch[k++] = upper + t * (data[i + width] + s * (data[i + width + 1] - data[i + width]) - upper) || 0;
    }
  }
}
