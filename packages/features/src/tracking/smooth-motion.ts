import { centreOf, NormalEquations, type Match, type Point, type PointMap, type Size } from '@rollstitch/core';

/** The terms 1, x, y, x², xy and y², which cover a turning camera with a rolling shutter. */
const TERMS = [0, 1, 2, 3, 4, 5];
/** Holds the higher terms at zero where few tracks, or tracks in one corner, leave them open. */
const RIDGE = [1e-9, 1e-3, 1e-3, 0.02, 0.02, 0.02];
/** The scale of the robust loss in successive rounds. */
const TOLERANCES_PX = [16, 8, 4, 2, 2];
/** Two tracks move alike if their flows differ by less than this share of the way between them. */
const MAX_STRAIN = 0.25;

/** What a track moved beyond what `motion` says. */
export function remainderOf({ x1, y1, x2, y2 }: Match, motion: PointMap): Point {
  const expected = motion({ x: x1, y: y1 });
  return { x: x2 - expected.x, y: y2 - expected.y };
}

/** `base` plus the quadratic that best explains the largest group of the tracks. It guides tracking and no more. */
export function fitSmoothMotion(tracks: readonly Match[], base: PointMap, size: Size): PointMap {
  if (tracks.length === 0) return base;
  const centre = centreOf(size);
  const scale = 2 / Math.max(size.width, size.height);
  const remainders = tracks.map((track) => remainderOf(track, base));
  const rows = tracks.map(({ x1, y1 }) => {
    const [u, v] = [(x1 - centre.x) * scale, (y1 - centre.y) * scale];
    return [1, u, v, u * u, u * v, v * v];
  });

  const fit = (weights: readonly number[]): PointMap => {
    const [p, q] = (['x', 'y'] as const).map((axis) => {
      const system = new NormalEquations(TERMS.length);
      for (const term of TERMS) system.add(term, term, RIDGE[term]);
      rows.forEach((row, i) => system.addEquation(TERMS, row, remainders[i][axis], weights[i]));
      return system.solve() ?? new Float64Array(TERMS.length);
    });
    return (point) => {
      const u = (point.x - centre.x) * scale;
      const v = (point.y - centre.y) * scale;
      const { x, y } = base(point);
      return {
        x: x + p[0] + u * (p[1] + u * p[3] + v * p[4]) + v * (p[2] + v * p[5]),
        y: y + q[0] + u * (q[1] + u * q[3] + v * q[4]) + v * (q[2] + v * q[5]),
      };
    };
  };

  const reweigh = (motion: PointMap, tolerance: number): PointMap =>
    fit(tracks.map((track) => 1 / (1 + squaredLength(remainderOf(track, motion)) / tolerance ** 2) ** 2));
  return TOLERANCES_PX.reduce(reweigh, fit(largestGroup(tracks, remainders).map(Number)));
}

/** Marks the tracks that move like the one that the most tracks move like. */
function largestGroup(tracks: readonly Match[], remainders: readonly Point[]): boolean[] {
  const alike = (i: number, j: number): boolean =>
    (remainders[i].x - remainders[j].x) ** 2 + (remainders[i].y - remainders[j].y) ** 2 <=
    MAX_STRAIN ** 2 * ((tracks[i].x1 - tracks[j].x1) ** 2 + (tracks[i].y1 - tracks[j].y1) ** 2);
  const counts = tracks.map((_, i) => tracks.reduce((count, _other, j) => count + Number(alike(i, j)), 0));
  const leader = counts.indexOf(Math.max(...counts));
  return tracks.map((_, j) => alike(leader, j));
}

/** The square of a vector's length. */
export function squaredLength({ x, y }: Point): number {
  return x * x + y * y;
}
