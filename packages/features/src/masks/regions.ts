import type { Rect, Size } from '@rollstitch/core';

/** Calls `visit` with the index of each pixel of a picture that is at most `reach` rows and columns from one. */
export function forEachNear(
  { width, height }: Size,
  index: number,
  reach: number,
  visit: (near: number) => void,
): void {
  const [x, y] = [index % width, Math.floor(index / width)];
  const [left, right] = [Math.max(x - reach, 0), Math.min(x + reach, width - 1)];
  for (let row = Math.max(y - reach, 0); row <= Math.min(y + reach, height - 1); row++) {
    for (let column = left; column <= right; column++) visit(row * width + column);
  }
}

/** Takes out of `members` all that steps of up to `reach` join to `starts`, and gives their indices. */
export function takeConnected(members: Uint8Array, size: Size, starts: Iterable<number>, reach: number): number[] {
  const taken: number[] = [];
  const take = (index: number): void => {
    if (members[index] === 0) return;
    members[index] = 0;
    taken.push(index);
  };
  for (const start of starts) take(start);
  for (let next = 0; next < taken.length; next++) forEachNear(size, taken[next], reach, take);
  return taken;
}

/** The box round some pixels of a picture, widened by `margin` as far as the picture goes. */
export function boxAround(indices: Iterable<number>, { width, height }: Size, margin = 0): Rect {
  let [left, top, right, bottom] = [width, height, 0, 0];
  for (const index of indices) {
    const [x, y] = [index % width, Math.floor(index / width)];
    left = Math.min(left, x);
    right = Math.max(right, x);
    top = Math.min(top, y);
    bottom = Math.max(bottom, y);
  }
  const [x, y] = [Math.max(left - margin, 0), Math.max(top - margin, 0)];
  return { x, y, width: Math.min(right + margin + 1, width) - x, height: Math.min(bottom + margin + 1, height) - y };
}

/** A picture that is 1 within `reach` rows and columns of some pixels. */
export function widen(pixels: readonly number[], { width, height }: Size, reach: number): Uint8Array {
  const [rows, result] = [new Uint8Array(width * height), new Uint8Array(width * height)];
  for (const pixel of pixels) {
    const x = pixel % width;
    rows.fill(1, pixel - Math.min(reach, x), pixel + Math.min(reach + 1, width - x));
  }
  for (let i = rows.indexOf(1); i >= 0; i = rows.indexOf(1, i + 1)) {
    for (let near = i - reach * width; near <= i + reach * width; near += width) {
      if (near >= 0 && near < result.length) result[near] = 1;
    }
  }
  return result;
}
