import { longerSide, sampleGrid, type Frame, type GreyPicture, type Neighbour, type Point } from '@rollstitch/core';
import type { Side } from './remainder.ts';

/** Whether burnt-in graphics lie near enough to a point to hold back the tracks and the flow there. */
export type NearGraphics = (point: Point) => boolean;

/** Nearness is judged on a grid with this many cells along the longer side: a cell is about a tracking window. */
const CELLS = 96;

/** A subtitle's frames share one mask. */
const known = new WeakMap<GreyPicture, Set<number>>();

/** Undefined for a frame without graphics. Unlike a face, they are not warped, so their standing still is no parallax. */
export async function findGraphics(frame: Frame, signal?: AbortSignal): Promise<NearGraphics | undefined> {
  const mask = await frame.burntIn?.(signal);
  if (!mask) return undefined;
  const cells = known.get(mask) ?? cellsNear(mask);
  known.set(mask, cells);
  const cellPx = longerSide(frame) / CELLS;
  return ({ x, y }) => cells.has(cellAt(x / cellPx, y / cellPx));
}

/** Whether a frame's mask hides more than graphics. A bonnet has no tracks then, and only flow shows how it moves. */
export async function hidesRealThings(frame: Frame, signal?: AbortSignal): Promise<boolean> {
  const mask = await frame.mask?.(signal);
  return !!mask && mask !== (await frame.burntIn?.(signal)) && mask.data.includes(0);
}

/** A neighbour without its tracks that start or end near graphics. */
export function withoutTracksOn(neighbour: Neighbour, isNear?: NearGraphics): Neighbour {
  if (!isNear) return neighbour;
  const matches = neighbour.matches?.filter(
    ({ x1, y1, x2, y2 }) => !isNear({ x: x1, y: y1 }) && !isNear({ x: x2, y: y2 }),
  );
  return { ...neighbour, matches };
}

/** A measured side, which keeps the remainder that it had `before` wherever either frame shows graphics. */
export function withoutFlowOn(measured: Side, before: Side, isNear?: NearGraphics): Side {
  if (!isNear) return measured;
  const { columns, spacing, vectors: flow } = measured.cameraFlow;
  const vectors = measured.remainder.vectors.slice();
  for (let i = 0; i < vectors.length; i += 2) {
    const here = { x: ((i / 2) % columns) * spacing, y: Math.floor(i / 2 / columns) * spacing };
    if (!isNear(here) && !isNear({ x: here.x + flow[i], y: here.y + flow[i + 1] })) continue;
    ({ x: vectors[i], y: vectors[i + 1] } = sampleGrid(before.remainder, here));
  }
  return { ...measured, remainder: { ...measured.remainder, vectors } };
}

function cellsNear(mask: GreyPicture): Set<number> {
  const cellPx = longerSide(mask) / CELLS;
  const covered = new Set<number>();
  for (let i = mask.data.indexOf(0); i >= 0; i = mask.data.indexOf(0, i + 1)) {
    covered.add(cellAt((i % mask.width) / cellPx, Math.floor(i / mask.width) / cellPx));
  }
  const around = [-1, 0, 1].flatMap((down) => [-1, 0, 1].map((across) => cellAt(across, down)));
  return new Set([...covered].flatMap((cell) => around.map((step) => cell + step)));
}

function cellAt(column: number, row: number): number {
  return 2 * CELLS * Math.floor(row) + Math.floor(column);
}
