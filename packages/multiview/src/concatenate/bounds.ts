import { outlineOf, type Placement, type Rect } from '@rollstitch/core';

/** The whole pixels that hold the placements. */
export function boundsOf(placements: readonly Placement[]): Rect {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { frame, warp } of placements) {
    for (const { x, y } of outlineOf(frame, 16).map(warp.forward)) {
      [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)];
    }
  }
  const [x, y] = [Math.round(left), Math.round(top)];
  return { x, y, width: Math.round(right) - x + 1, height: Math.round(bottom) - y + 1 };
}
