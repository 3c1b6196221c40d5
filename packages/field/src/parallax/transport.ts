import { sampleGrid, scanTime, type ScanClock, type VectorGrid } from '@rollstitch/core';
import type { Drift } from './drift.ts';
import { zerosLike } from './grids.ts';

/** The share of a triangle by which a vertex may miss it, so that rounding leaves no crack. */
const SLACK = 1e-3;
/** What travels with the camera is as near as a squared drift of this, which is nearer than any scenery. */
const ATTACHED_NEARNESS = 1e4;

/**
 * Carries a drift from the frame's pixels to where each ends up in the rectified picture. The mesh is drawn triangle
 * by triangle, so it stretches over what a moving thing uncovers and never tears. Where it folds, the part that
 * drifts faster is taken to be nearer, and wins.
 */
export function transportDrift(drift: Drift, clock: ScanClock, rectifying: VectorGrid): Drift {
  const { columns, rows, vectors } = drift.velocity;
  const { attachment } = drift;
  const landing = landingPlaces(drift, clock, rectifying);
  const result = { ...drift, velocity: zerosLike(drift.velocity), attachment: new Float32Array(attachment.length) };
  const depth = new Float32Array(columns * rows).fill(-1);
  const draw = (a: number, b: number, c: number): void => {
    const ax = landing[a];
    const ay = landing[a + 1];
    const bx = landing[b] - ax;
    const by = landing[b + 1] - ay;
    const cx = landing[c] - ax;
    const cy = landing[c + 1] - ay;
    const area = bx * cy - by * cx;
    if (!(area > 0)) return;
    const right = Math.min(ax + Math.max(0, bx, cx) + SLACK, columns - 1);
    const bottom = Math.min(ay + Math.max(0, by, cy) + SLACK, rows - 1);
    for (let y = Math.max(0, Math.ceil(ay + Math.min(0, by, cy) - SLACK)); y <= bottom; y++) {
      for (let x = Math.max(0, Math.ceil(ax + Math.min(0, bx, cx) - SLACK)); x <= right; x++) {
        const s = ((x - ax) * cy - (y - ay) * cx) / area;
        const t = ((y - ay) * bx - (x - ax) * by) / area;
        if (s < -SLACK || t < -SLACK || s + t > 1 + SLACK) continue;
        const u = vectors[a] + s * (vectors[b] - vectors[a]) + t * (vectors[c] - vectors[a]);
        const v = vectors[a + 1] + s * (vectors[b + 1] - vectors[a + 1]) + t * (vectors[c + 1] - vectors[a + 1]);
        const target = y * columns + x;
        const attached = (1 - s - t) * attachment[a >> 1] + s * attachment[b >> 1] + t * attachment[c >> 1];
        const z = u * u + v * v + ATTACHED_NEARNESS * attached * attached;
        if (z <= depth[target]) continue;
        depth[target] = z;
        result.attachment[target] = attached;
        result.velocity.vectors[2 * target] = u;
        result.velocity.vectors[2 * target + 1] = v;
      }
    }
  };
  for (let row = 0; row < rows - 1; row++) {
    for (let i = 2 * row * columns, end = i + 2 * columns - 2; i < end; i += 2) {
      draw(i, i + 2, i + 2 * columns);
      draw(i + 2, i + 2 * columns + 2, i + 2 * columns);
    }
  }
  extendOutward(result, depth);
  return result;
}

/** Where each vertex of the frame lies in the rectified picture, in cells. */
function landingPlaces({ velocity, attachment }: Drift, clock: ScanClock, rectifying: VectorGrid): Float32Array {
  const { columns, rows, spacing, vectors } = velocity;
  const landing = new Float32Array(vectors.length);
  for (let row = 0, i = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, i += 2) {
      const vertex = { x: column * spacing, y: row * spacing };
      const time = scanTime(clock, vertex);
      const still = { x: vertex.x - time * vectors[i], y: vertex.y - time * vectors[i + 1] };
      const shift = sampleGrid(rectifying, still);
      const free = 1 - attachment[i >> 1];
      landing[i] = (still.x + free * shift.x) / spacing;
      landing[i + 1] = (still.y + free * shift.y) / spacing;
    }
  }
  return landing;
}

/** Gives the vertices that no triangle reached, those of negative `depth`, the drift of the nearest that one did. */
function extendOutward({ velocity: { columns, vectors }, attachment }: Drift, depth: Float32Array): void {
  const queue = new Int32Array(depth.length);
  let queued = 0;
  for (let i = 0; i < depth.length; i++) if (depth[i] >= 0) queue[queued++] = i;
  const spread = (from: number, to: number): void => {
    if (to < 0 || to >= depth.length || depth[to] >= 0) return;
    vectors[2 * to] = vectors[2 * from];
    vectors[2 * to + 1] = vectors[2 * from + 1];
    attachment[to] = attachment[from];
    depth[to] = 0;
    queue[queued++] = to;
  };
  for (let next = 0; next < queued && queued < depth.length; next++) {
    const vertex = queue[next];
    if (vertex % columns > 0) spread(vertex, vertex - 1);
    if (vertex % columns < columns - 1) spread(vertex, vertex + 1);
    spread(vertex, vertex - columns);
    spread(vertex, vertex + columns);
  }
}
