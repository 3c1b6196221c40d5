import { clamp, type Rect, type Size } from '@rollstitch/core';

/** A crop that is given in shares of a canvas's sides, in its pixels. */
export function cropInPixels({ x, y, width, height }: Rect, canvas: Size): Rect {
  const span = (start: number, length: number, side: number): [number, number] => {
    const first = clamp(Math.round(start * side), 0, side - 1);
    return [first, clamp(Math.round((start + length) * side) - first, 1, side - first)];
  };
  const [[left, across], [top, down]] = [span(x, width, canvas.width), span(y, height, canvas.height)];
  return { x: left, y: top, width: across, height: down };
}
