// What a panorama's frame map says of its seams and of each frame's part. Lengths are in the map's cells.
import type { FrameMap, Point } from '@rollstitch/core';

/** Two frames that meet in a panorama, the earlier first. */
export interface Seam {
  readonly from: number;
  readonly to: number;
}

/** A seam shorter than this share of the longest is a corner at which two parts happen to touch. */
const SHORTEST_SEAM = 0.2;

/** The pairs of frames that share a border, in order. */
export function seamsOf(map: FrameMap): Seam[] {
  const seams = new Map<string, Seam & { length: number }>();
  forEachBorder(map, (a, b) => {
    const [from, to] = [Math.min(a, b), Math.max(a, b)];
    const seam = seams.get(`${from} ${to}`) ?? { from, to, length: 0 };
    seams.set(`${from} ${to}`, { ...seam, length: seam.length + 1 });
  });
  const longest = Math.max(...[...seams.values()].map(({ length }) => length));
  return [...seams.values()]
    .filter(({ length }) => length >= SHORTEST_SEAM * longest)
    .map(({ from, to }) => ({ from, to }))
    .sort((a, b) => a.from - b.from || a.to - b.to);
}

/** All the borders between frames, as an SVG path. */
export function seamPath(map: FrameMap): string {
  let path = '';
  forEachBorder(map, (_a, _b, { x, y }, runs) => (path += `M${x} ${y}${runs === 'down' ? 'v' : 'h'}1`));
  return path;
}

/** One frame's part, as an SVG path to fill. */
export function partPath({ width, height, indices }: FrameMap, index: number): string {
  let path = '';
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const start = x;
      while (x < width && indices[y * width + x] === index) x++;
      if (x > start) path += `M${start} ${y}H${x}v1H${start}z`;
    }
  }
  return path;
}

/** The frame that shows at a point given in shares of the panorama's sides, if any does. */
export function frameAt({ width, height, indices }: FrameMap, { x, y }: Point): number | undefined {
  const index = x >= 0 && x < 1 ? indices[Math.floor(y * height) * width + Math.floor(x * width)] : -1;
  return index >= 0 ? index : undefined;
}

function forEachBorder(
  { width, height, indices }: FrameMap,
  visit: (a: number, b: number, start: Point, runs: 'down' | 'right') => void,
): void {
  const differ = (a: number, b: number): boolean => a !== b && a >= 0 && b >= 0;
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++, i++) {
      if (x > 0 && differ(indices[i - 1], indices[i])) visit(indices[i - 1], indices[i], { x, y }, 'down');
      if (y > 0 && differ(indices[i - width], indices[i])) visit(indices[i - width], indices[i], { x, y }, 'right');
    }
  }
}
