import { sampleGrid, type Frame, type Placement, type Point, type Rect, type Size } from '@rollstitch/core';
import { cropMesh, depthIn, sampleWarp, type Mesh } from '../mesh.ts';

/** A neighbour that saw some of what a frame did not. */
export interface Filler {
  readonly frame: Frame;
  /** Its mesh over each gap that was still open, by the gap's position in the plan. */
  readonly meshes: ReadonlyMap<number, Mesh>;
}

/** Which parts of a rectified picture come from which neighbours. It is known before any of them is loaded. */
export interface BorderPlan {
  /** Over how many pixels one frame fades into the next. */
  readonly featherPx: number;
  /** The frame's own mesh over each region that it does not cover wholly. The regions do not overlap. */
  readonly gaps: readonly Mesh[];
  readonly fillers: readonly Filler[];
}

const TILE_PX = 128;
/** The spacing of the points at which coverage is judged. */
const PROBE_PX = 8;
const FEATHER_SHARE = 1 / 100;

/** Plans the filling of what `mesh` leaves uncovered. A neighbour's warp is evaluated only where a gap is still open. */
export function planBorder(mesh: Mesh, neighbours: readonly Placement[]): BorderPlan {
  const picture = mesh.region;
  const featherPx = Math.max(2, FEATHER_SHARE * Math.min(picture.width, picture.height));
  // These two follow `takeShare` in the kernels.
  const reachAt = ({ x, y }: Point): number => Math.min(featherPx, depthIn(picture, x, y));
  const shareAt = (over: Mesh, source: Size, point: Point): number => {
    const { x, y } = sampleGrid(over, { x: point.x - over.region.x, y: point.y - over.region.y });
    return (depthIn(source, x, y) + 0.5) / reachAt(point) || 0;
  };

  const gaps = findGaps(mesh, featherPx).map((region) => ({
    mesh: cropMesh(mesh, region),
    open: probesOf(region).filter((point) => shareAt(mesh, picture, point) < 1),
  }));
  const fillers: Filler[] = [];
  for (const { frame, warp } of neighbours) {
    const meshes = new Map<number, Mesh>();
    let helps = false;
    for (const [index, gap] of gaps.entries()) {
      if (gap.open.length === 0) continue;
      const over = sampleWarp(warp, gap.mesh.region, frame);
      const shares = gap.open.map((point) => shareAt(over, frame, point));
      helps ||= shares.some((share, i) => share > 0 && shareAt(mesh, picture, gap.open[i]) < share);
      meshes.set(index, over);
    }
    if (!helps) continue;
    fillers.push({ frame, meshes });
    for (const [index, over] of meshes) gaps[index].open = gaps[index].open.filter((p) => shareAt(over, frame, p) < 1);
  }
  return { featherPx, gaps: gaps.map((gap) => gap.mesh), fillers };
}

/** In each tile, the box round the mesh's cells that come within `featherPx` of a border that the frame did not see. */
function findGaps({ region: picture, columns, spacing, vectors }: Mesh, featherPx: number): Rect[] {
  const isOpen = (x: number, y: number): boolean => {
    const i = 2 * ((y / spacing) * columns + x / spacing);
    const depth = depthIn(picture, vectors[i], vectors[i + 1]);
    return !(depth >= featherPx || depth + 0.5 >= depthIn(picture, x, y));
  };
  const gaps: Rect[] = [];
  for (let top = 0; top < picture.height; top += TILE_PX) {
    for (let left = 0; left < picture.width; left += TILE_PX) {
      const right = Math.min(left + TILE_PX, picture.width);
      const bottom = Math.min(top + TILE_PX, picture.height);
      let [x0, y0, x1, y1] = [right, bottom, left, top];
      for (let y = top; y < bottom + spacing; y += spacing) {
        for (let x = left; x < right + spacing; x += spacing) {
          if (!isOpen(x, y)) continue;
          x0 = Math.min(x0, Math.max(x - spacing, left));
          y0 = Math.min(y0, Math.max(y - spacing, top));
          x1 = Math.max(x1, Math.min(x + spacing, right));
          y1 = Math.max(y1, Math.min(y + spacing, bottom));
        }
      }
      if (x1 > x0 && y1 > y0) gaps.push({ x: x0, y: y0, width: x1 - x0, height: y1 - y0 });
    }
  }
  return gaps;
}

/** A lattice over a region, with its last column and row. */
function probesOf({ x, y, width, height }: Rect): Point[] {
  const probes: Point[] = [];
  for (let down = 0; down < height - 1 + PROBE_PX; down += PROBE_PX) {
    for (let across = 0; across < width - 1 + PROBE_PX; across += PROBE_PX) {
      probes.push({ x: x + Math.min(across, width - 1), y: y + Math.min(down, height - 1) });
    }
  }
  return probes;
}
