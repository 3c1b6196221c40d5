import {
  clamp,
  planesOf,
  type GreyPicture,
  type Picture,
  type Point,
  type Rect,
  type RgbaPicture,
} from '@rollstitch/core';

/**
 * Fills a window of `target` from a `source` of the same format, whose top left corner is laid at `corner`.
 * Beyond the source, its edge continues. The window and the corner start at even coordinates.
 */
export function copyWindow(source: Picture, corner: Point, target: Picture, window: Rect): void {
  const [sources, targets] = [source, target].map((picture) =>
    picture.format === 'rgba' ? [picture] : planesOf(picture),
  );
  targets.forEach((plane, i) => {
    const scale = (length: number): number => Math.ceil(i === 0 ? length : length / 2);
    const [x, y, width, height] = [window.x, window.y, window.width, window.height].map(scale);
    copyPlane(sources[i], { x: scale(corner.x), y: scale(corner.y) }, plane, { x, y, width, height });
  });
}

function copyPlane(
  source: GreyPicture | RgbaPicture,
  corner: Point,
  target: GreyPicture | RgbaPicture,
  window: Rect,
): void {
  const bytes = source.format === 'rgba' ? 4 : 1;
  const right = window.x + window.width;
  const [first, end] = [Math.max(window.x, corner.x), Math.min(right, corner.x + source.width)];
  for (let y = window.y; y < window.y + window.height; y++) {
    const from = clamp(y - corner.y, 0, source.height - 1) * source.width - corner.x;
    const copy = (column: number, count: number, x: number): void =>
      target.data.set(
        source.data.subarray(bytes * (from + column), bytes * (from + column + count)),
        bytes * (y * target.width + x),
      );
    for (let x = window.x; x < first; x++) copy(first, 1, x);
    copy(first, end - first, first);
    for (let x = end; x < right; x++) copy(end - 1, 1, x);
  }
}
