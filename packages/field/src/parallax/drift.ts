import { quantile, sampleGrid, scanTime, type TrajectoryCorrection, type VectorGrid } from '@rollstitch/core';
import { cauchyLoss } from '@rollstitch/math';
import { zerosLike } from './grids.ts';
import { findLooming, type Looming } from './looming.ts';
import type { Side } from './remainder.ts';

/** How the scene at each vertex moves apart from the camera's flow, between its exposure and the rectified moment. */
export interface Drift {
  /** In pixels per frame period. */
  readonly velocity: VectorGrid;
  /**
   * From 0 for scenery to 1 for what travels with the camera, such as a selfie's head: the share of the camera's flow
   * that the vertex does not take part in. No velocity could cancel that flow, which changes within the frame.
   * It is also 1 where the scene's own flow tells more than the camera's: see `findLooming`.
   */
  readonly attachment: Float32Array;
  /** How perspective changes the velocity on the way to a lone side. */
  readonly looming?: Looming;
}

/** The error of a measured flow, and the share by which the camera's may err between two exposures. */
const FLOW_NOISE_PX = 0.1;
const CAMERA_FLOW_DOUBT = 0.03;
/** A vertex is half attached if its remainder is this many times its whole flow. Less would catch passing things. */
const ATTACHED_RATIO = 1.5;
/** Two views of one patch differ by about two grey levels through noise alone. */
const MISMATCH_LOSS = cauchyLoss(2);
/** How much a side counts where the point has left its picture. */
const UNSEEN_TRUST = 1e-3;
/** Keeps divisions by a time finite, in frame periods. */
const SHORTEST_TIME = 0.1;
/** The share of the picture that may be ignored in judging a drift. */
const IGNORED_SHARE = 0.02;

/** The drift that explains the flow to the adjacent frames. Where one side does not show a point, the other decides. */
export function combineDrift(correction: TrajectoryCorrection, sides: readonly Side[]): Drift {
  const looming = sides.length === 1 ? findLooming(sides[0]) : undefined;
  const timed = sides.map((side) => timeSide(correction, side, looming));
  const velocity = zerosLike(sides[0].remainder);
  const attachment = new Float32Array(velocity.columns * velocity.rows);
  for (let vertex = 0, i = 0; vertex < attachment.length; vertex++, i += 2) {
    let total = 0;
    let asScenery = 0;
    let asAttached = 0;
    for (const { camera, rest, weights } of timed) {
      const flowX = camera[i] + rest[i];
      const flowY = camera[i + 1] + rest[i + 1];
      total += weights[vertex];
      asScenery += weights[vertex] * (rest[i] * rest[i] + rest[i + 1] * rest[i + 1]);
      asAttached += weights[vertex] * (flowX * flowX + flowY * flowY + FLOW_NOISE_PX ** 2);
    }
    const odds = asScenery / (ATTACHED_RATIO ** 2 * asAttached);
    const attached = (attachment[vertex] = Math.max((odds * odds) / (1 + odds * odds), looming?.share ?? 0));
    for (const { camera, rest, weights, elapsed } of timed) {
      const x = rest[i] + attached * camera[i];
      const y = rest[i + 1] + attached * camera[i + 1];
      // A remainder within what the flows are known to is shrunk toward zero.
      const cameraSquared = (1 - attached) * (camera[i] * camera[i] + camera[i + 1] * camera[i + 1]);
      const doubt = FLOW_NOISE_PX ** 2 + CAMERA_FLOW_DOUBT ** 2 * cameraSquared;
      const squared = x * x + y * y;
      const share = (weights[vertex] * squared) / ((squared + doubt) * total * elapsed[vertex]);
      velocity.vectors[i] += share * x;
      velocity.vectors[i + 1] += share * y;
    }
  }
  return { velocity, attachment, looming };
}

/** A side's flow, with how much each vertex counts and the signed time that its flow took. */
interface TimedSide {
  readonly camera: Float32Array;
  readonly rest: Float32Array;
  readonly weights: Float32Array;
  readonly elapsed: Float32Array;
}

function timeSide({ frame, clock }: TrajectoryCorrection, side: Side, looming?: Looming): TimedSide {
  const { columns, rows, spacing, vectors: rest } = side.remainder;
  const camera = side.cameraFlow.vectors;
  const { mismatch } = side;
  const { clock: clockThere, earlier } = side.neighbour;
  const [weights, elapsed] = [new Float32Array(columns * rows), new Float32Array(columns * rows)];
  for (let row = 0, vertex = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, vertex++) {
      const x = column * spacing;
      const y = row * spacing;
      const xThere = x + camera[2 * vertex] + rest[2 * vertex];
      const yThere = y + camera[2 * vertex + 1] + rest[2 * vertex + 1];
      const time = clock.perX * x + clock.perY * y + clock.offset;
      const timeThere = clockThere.perX * xThere + clockThere.perY * yThere + clockThere.offset;
      const unseen = xThere < 0 || yThere < 0 || xThere > frame.width - 1 || yThere > frame.height - 1;
      const trust = unseen ? UNSEEN_TRUST : mismatch ? MISMATCH_LOSS.weight(mismatch[vertex] * mismatch[vertex]) : 1;
      // These weights make the blend of two sides exact under constant acceleration.
      weights[vertex] = trust / Math.max(Math.abs(timeThere), SHORTEST_TIME);
      elapsed[vertex] = Math.max(Math.abs(timeThere - time), SHORTEST_TIME) * (earlier ? -1 : 1);
      // A point's distance from the focus of expansion is inverse to its depth, and that is linear in time.
      if (looming) elapsed[vertex] += looming.share * looming.growth[vertex] * timeThere;
    }
  }
  return { camera, rest, weights, elapsed };
}

/** How far, in pixels, the trajectory alone would leave the worst part of the picture from its place. */
export function distortionOf({ clock }: TrajectoryCorrection, drift: Drift, rectifying: VectorGrid): number {
  const { columns, spacing, vectors } = drift.velocity;
  const errors = Array.from(drift.attachment, (attached, vertex) => {
    const point = { x: (vertex % columns) * spacing, y: Math.floor(vertex / columns) * spacing };
    const [time, shift] = [scanTime(clock, point), sampleGrid(rectifying, point)];
    const x = time * vectors[2 * vertex] + attached * shift.x;
    const y = time * vectors[2 * vertex + 1] + attached * shift.y;
    return Math.sqrt(x * x + y * y);
  });
  return quantile(errors, 1 - IGNORED_SHARE);
}
