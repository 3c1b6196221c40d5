import { centreOf, clamp, outlineOf, type Placement, type Point, type Rect, type Size } from '@rollstitch/core';
import { contains } from '@rollstitch/core/internal';
import { wrapColumn } from './preview.ts';

const OUTLINE_POINTS_PER_SIDE = 32;
const MARGIN_PX = 2;

/**
 * The box that holds a placed frame, within the canvas. If the canvas wraps, the box starts within it and may run past
 * its right edge. A frame off the canvas gets a strip at its edge, so that no box is without pixels.
 */
export function footprintOf({ frame, warp }: Placement, canvas: Size, wraps: boolean): Rect {
  const outline = outlineOf(frame, OUTLINE_POINTS_PER_SIDE).map(warp.forward);
  const xs = outline.map(({ x }) => x);
  const ys = outline.map(({ y }) => y);
  if (!Number.isFinite(Math.max(...xs, ...ys))) return { x: 0, y: 0, width: canvas.width, height: canvas.height };
  // The outline of a frame that holds a pole does not enclose it.
  const poles = [0, canvas.height - 1].filter((y) => contains(frame, warp.inverse({ x: xs[0], y })));
  const [y, height] = spanOf([...ys, ...poles], canvas.height);
  if (!wraps) {
    const [x, width] = spanOf(xs, canvas.width);
    return { x, y, width, height };
  }
  const left = Math.floor(Math.min(...xs)) - MARGIN_PX;
  const width = Math.ceil(Math.max(...xs)) + MARGIN_PX + 1 - left;
  if (width < 0.9 * canvas.width) return { x: wrapColumn(left, canvas.width), y, width, height };
  return { x: 0, y, width: canvas.width, height };
}

/** Canvas pixels per frame pixel, at the frame's centre. */
export function magnificationOf({ frame, warp }: Placement): number {
  const { x, y } = centreOf(frame);
  const [here, right, below] = [
    { x, y },
    { x: x + 1, y },
    { x, y: y + 1 },
  ].map(warp.forward);
  return Math.sqrt(Math.abs((right.x - here.x) * (below.y - here.y) - (right.y - here.y) * (below.x - here.x))) || 1;
}

/** The squared distance of a point from a frame's centre: 1 at its corners and beyond, and at nowhere. */
export function squaredRadius({ width, height }: Size, { x, y }: Point): number {
  const across = 2 * x + 1 - width;
  const down = 2 * y + 1 - height;
  const squared = (across * across + down * down) / (width * width + height * height);
  return squared < 1 ? squared : 1;
}

function spanOf(positions: readonly number[], length: number): [start: number, length: number] {
  const first = clamp(Math.floor(Math.min(...positions)) - MARGIN_PX, 0, length - 1);
  const last = clamp(Math.ceil(Math.max(...positions)) + MARGIN_PX, 0, length - 1);
  return [first, last - first + 1];
}
