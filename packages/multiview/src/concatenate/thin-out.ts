import { outlineOf, type Placement, type Point } from '@rollstitch/core';

/** A frame that reaches farthest to one side is kept for as little as this. */
const EDGE_STRIDE = 0.01;

/**
 * A few of many frames: the first and last, the pinned ones, and each whose view has moved by `stride`, a share of the
 * frame, from all those kept so far.
 */
export function thinOut(placements: readonly Placement[], stride: number, pin: readonly number[] = []): Placement[] {
  const views = placements.map((placement) => ({
    placement,
    corners: outlineOf(placement.frame, 1).map(placement.warp.forward),
  }));
  type View = (typeof views)[number];
  const isRequired = ({ placement: { frame } }: View, i: number): boolean =>
    i === 0 || i === views.length - 1 || pin.includes(frame.index);
  const kept = views.filter(isRequired);
  const consider = (view: View, least: number): void => {
    if (kept.findLast(({ corners }) => shiftBetween(corners, view.corners) < least)) return;
    kept.push(view);
  };
  for (const view of views) consider(view, stride);
  for (const [x, y] of [
    [1, 0],
    [-1, 0],
    [0, 1],
    [0, -1],
  ]) {
    const reach = ({ corners }: View): number => Math.max(...corners.map((corner) => x * corner.x + y * corner.y));
    consider(
      views.reduce((a, b) => (reach(b) > reach(a) ? b : a)),
      EDGE_STRIDE,
    );
  }
  return kept.map(({ placement }) => placement).sort((a, b) => a.frame.index - b.frame.index);
}

/** How far a corner moves at most between two quadrilaterals, as a share of the first's sides. */
function shiftBetween(first: readonly Point[], second: readonly Point[]): number {
  let largest = 0;
  for (let i = 0; i < 4; i++) {
    const { x, y } = first[i];
    const [next, previous] = [first[(i + 1) % 4], first[(i + 3) % 4]];
    const [ax, ay, bx, by] = [next.x - x, next.y - y, previous.x - x, previous.y - y];
    const [dx, dy] = [second[i].x - x, second[i].y - y];
    const along = Math.max(Math.abs(dx * by - dy * bx), Math.abs(ax * dy - ay * dx));
    largest = Math.max(largest, along / Math.abs(ax * by - ay * bx));
  }
  return largest;
}
