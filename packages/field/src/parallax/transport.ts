import { createGrid, sampleGrid, scanTime, type TrajectoryCorrection, type VectorGrid } from '@rollstitch/core';

/** The spacing, in pixels, at which the camera's own warp is smooth enough to interpolate. */
const CAMERA_SPACING = 16;

/**
 * Carries a drift from the frame's pixels to where each ends up in the rectified picture. The mesh is drawn triangle
 * by triangle, so it stretches over what a moving thing uncovers and never tears. Where it folds, the part that
 * drifts faster is taken to be nearer, and wins.
 */
export function transportDrift({ frame, clock, warp }: TrajectoryCorrection, drift: VectorGrid): VectorGrid {
  const { columns, rows, spacing, vectors } = drift;
  const rectifying = createGrid(frame, CAMERA_SPACING, (vertex) => {
    const { x, y } = warp.forward(vertex);
    return { x: x - vertex.x, y: y - vertex.y };
  });
  const landing = new Float32Array(vectors.length);
  for (let i = 0; i < columns * rows; i++) {
    const vertex = { x: (i % columns) * spacing, y: Math.floor(i / columns) * spacing };
    const time = scanTime(clock, vertex);
    const still = { x: vertex.x - time * vectors[2 * i], y: vertex.y - time * vectors[2 * i + 1] };
    const shift = sampleGrid(rectifying, still);
    landing[2 * i] = (still.x + shift.x) / spacing;
    landing[2 * i + 1] = (still.y + shift.y) / spacing;
  }

  const result = { ...drift, vectors: new Float32Array(vectors.length) };
  const depth = new Float32Array(columns * rows).fill(-1);
  const draw = (a: number, b: number, c: number): void => {
    const [ax, ay] = [landing[a], landing[a + 1]];
    const bx = landing[b] - ax;
    const by = landing[b + 1] - ay;
    const cx = landing[c] - ax;
    const cy = landing[c + 1] - ay;
    const area = bx * cy - by * cx;
    if (!(area > 0)) return;
    const right = Math.min(ax + Math.max(0, bx, cx) + 1e-3, columns - 1);
    const bottom = Math.min(ay + Math.max(0, by, cy) + 1e-3, rows - 1);
    for (let y = Math.max(0, Math.ceil(ay + Math.min(0, by, cy) - 1e-3)); y <= bottom; y++) {
      for (let x = Math.max(0, Math.ceil(ax + Math.min(0, bx, cx) - 1e-3)); x <= right; x++) {
        const s = ((x - ax) * cy - (y - ay) * cx) / area;
        const t = ((y - ay) * bx - (x - ax) * by) / area;
        if (s < -1e-3 || t < -1e-3 || s + t > 1 + 1e-3) continue;
        const u = vectors[a] + s * (vectors[b] - vectors[a]) + t * (vectors[c] - vectors[a]);
        const v = vectors[a + 1] + s * (vectors[b + 1] - vectors[a + 1]) + t * (vectors[c + 1] - vectors[a + 1]);
        const target = y * columns + x;
        const z = u * u + v * v;
        if (z <= depth[target]) continue;
        depth[target] = z;
        result.vectors[2 * target] = u;
        result.vectors[2 * target + 1] = v;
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

/** Gives each vertex that no triangle reached, of negative `depth`, the mean of the neighbours nearer to one. */
function extendOutward({ columns, rows, vectors }: VectorGrid, depth: Float32Array): void {
  const neighboursOf = (i: number): number[] =>
    [i % columns > 0 ? i - 1 : -1, i % columns < columns - 1 ? i + 1 : -1, i - columns, i + columns].filter(
      (k) => k >= 0 && k < columns * rows,
    );
  const open: number[] = [];
  depth.forEach((z, i) => z < 0 && open.push(i));
  let front = open.filter((i) => neighboursOf(i).some((k) => depth[k] >= 0));
  while (front.length > 0) {
    for (const i of front) {
      const known = neighboursOf(i).filter((k) => depth[k] >= 0);
      for (const k of known) {
        vectors[2 * i] += vectors[2 * k] / known.length;
        vectors[2 * i + 1] += vectors[2 * k + 1] / known.length;
      }
    }
    for (const i of front) depth[i] = 0;
    front = [...new Set(front.flatMap(neighboursOf))].filter((k) => depth[k] < 0);
  }
}
