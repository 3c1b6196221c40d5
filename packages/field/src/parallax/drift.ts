import { contains, createGrid, resizeWarp, sampleGrid, scanTime } from '@rollstitch/core';
import type { GreyPicture, Point, TrajectoryCorrection, VectorGrid } from '@rollstitch/core';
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

/**
 * The drift at each vertex of the frame: how fast the scene there moves apart from the camera's flow, in pixels per
 * frame period, between its exposure and the rectified moment. Where one side does not show the point, the other decides.
 */
export function combineDrift({ frame, clock }: TrajectoryCorrection, evidence: readonly Evidence[]): VectorGrid {
  return createGrid(frame, evidence[0].remainder.spacing, (vertex) => {
    const time = scanTime(clock, vertex);
    let [x, y, total] = [0, 0, 0];
    for (const { side, remainder, pictures } of evidence) {
      const rest = sampleGrid(remainder, vertex);
      const camera = sampleGrid(side.cameraFlow, vertex);
      const there = { x: vertex.x + camera.x + rest.x, y: vertex.y + camera.y + rest.y };
      const timeThere = scanTime(side.neighbour.clock, there);
      // These weights make the blend of two sides exact under constant acceleration.
      let weight = 1 / Math.max(Math.abs(timeThere), 0.1);
      if (!contains(frame, there)) weight *= UNSEEN_TRUST;
      else if (pictures && evidence.length > 1) weight *= trust(pictures.own, vertex, pictures.other, there);
      const elapsed = Math.max(Math.abs(timeThere - time), 0.1) * (side.neighbour.earlier ? -1 : 1);
      const share = (weight * significance(rest, camera)) / elapsed;
      x += share * rest.x;
      y += share * rest.y;
      total += weight;
    }
    return { x: x / total, y: y / total };
  });
}

/** From 0 for a remainder within what the camera's flow is known to, toward 1 for one that stands out. */
function significance(rest: Point, camera: Point): number {
  const squared = rest.x ** 2 + rest.y ** 2;
  return squared / (squared + FLOW_NOISE_PX ** 2 + CAMERA_FLOW_DOUBT ** 2 * (camera.x ** 2 + camera.y ** 2));
}

/** From 1 for patches that agree, toward 0 where one is hidden or the flow is wrong. */
function trust(own: Shrunken, here: Point, other: Shrunken, there: Point): number {
  const { forward } = resizeWarp(1 / own.factor);
  const [a, b] = [forward(here), forward(there)];
  let difference = 0;
  for (let dy = -2; dy <= 2; dy += 2) {
    for (let dx = -2; dx <= 2; dx += 2) {
      difference += Math.abs(levelAt(own.grey, a.x + dx, a.y + dy) - levelAt(other.grey, b.x + dx, b.y + dy));
    }
  }
  return 1 / (1 + (difference / 9 / NOISE_LEVELS) ** 2);
}

function levelAt({ width, height, data }: GreyPicture, x: number, y: number): number {
  const column = Math.max(0, Math.min(x | 0, width - 2));
  const row = Math.max(0, Math.min(y | 0, height - 2));
  const s = Math.max(0, Math.min(x - column, 1));
  const t = Math.max(0, Math.min(y - row, 1));
  const i = row * width + column;
  const top = data[i] + s * (data[i + 1] - data[i]);
  return top + t * (data[i + width] + s * (data[i + width + 1] - data[i + width]) - top);
}
