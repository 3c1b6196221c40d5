import { clamp, type DeepPicture, type Picture, type Point, type Rect } from '@rollstitch/core';
import { planeShapesOf, type PlaneShape } from '@rollstitch/core/internal';

interface Plane extends PlaneShape {
  readonly data: Uint8Array | Uint16Array;
}

/**
 * Fills a window of `target` from a `source` of the same format, whose top left corner is laid at `corner`.
 * Beyond the source, its edge continues. The window and the corner start at even coordinates.
 */
export function copyWindow<P extends Picture | DeepPicture>(source: P, corner: Point, target: P, window: Rect): void {
  const [sources, targets] = [source, target].map((picture) =>
    planeShapesOf(picture, picture).map((shape) => ({ ...shape, data: picture.data.subarray(shape.start) })),
  );
  targets.forEach((plane, i) => {
    const [left, x, width] = [corner.x, window.x, window.width].map((px) => Math.ceil(px / plane.subsampling.x));
    const [top, y, height] = [corner.y, window.y, window.height].map((px) => Math.ceil(px / plane.subsampling.y));
    copyPlane(sources[i], { x: left, y: top }, plane, { x, y, width, height });
  });
}

function copyPlane(source: Plane, corner: Point, target: Plane, window: Rect): void {
  const { channels } = source;
  const right = window.x + window.width;
  const [first, end] = [Math.max(window.x, corner.x), Math.min(right, corner.x + source.width)];
  for (let y = window.y; y < window.y + window.height; y++) {
    const from = clamp(y - corner.y, 0, source.height - 1) * source.width - corner.x;
    const copy = (column: number, count: number, x: number): void =>
      target.data.set(
        source.data.subarray(channels * (from + column), channels * (from + column + count)),
        channels * (y * target.width + x),
      );
    for (let x = window.x; x < first; x++) copy(first, 1, x);
    copy(first, end - first, first);
    for (let x = end; x < right; x++) copy(end - 1, 1, x);
  }
}
