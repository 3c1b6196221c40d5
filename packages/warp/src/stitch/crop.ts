import type { Rect, RgbaPicture } from '@rollstitch/core';

/** A rectangle that keeps this share of the sweep's length wins over a shorter one of up to twice its area. */
const GOOD_LENGTH = 0.8;
/** A crop that keeps less of the length than this, or less of the pixels than the next, loses the panorama. */
const LEAST_LENGTH = 0.5;
const LEAST_PIXELS = 0.15;

/**
 * The largest rectangle without a clear pixel, or undefined if every such rectangle loses most of the panorama.
 * On a canvas that wraps it has the full width.
 */
export function cleanRectangle(picture: RgbaPicture, wraps: boolean): Rect | undefined {
  const lengthOf = ({ width, height }: Rect | RgbaPicture): number =>
    wraps || picture.width >= picture.height ? width : height;
  const goodLength = (wraps ? 1 : GOOD_LENGTH) * lengthOf(picture);
  let largest: Rect = { x: 0, y: 0, width: 0, height: 0 };
  let long = largest;
  const drawn = scanRectangles(picture, (rectangle) => {
    if (areaOf(rectangle) > areaOf(largest)) largest = rectangle;
    if (areaOf(rectangle) > areaOf(long) && lengthOf(rectangle) >= goodLength) long = rectangle;
  });
  const best = wraps || 2 * areaOf(long) >= areaOf(largest) ? long : largest;
  return lengthOf(best) >= LEAST_LENGTH * lengthOf(picture) && areaOf(best) >= LEAST_PIXELS * drawn ? best : undefined;
}

/** A part of a picture. Its rows are moved within the picture's own memory, which a large panorama cannot have twice. */
export function cropInPlace({ data, width: stride }: RgbaPicture, { x, y, width, height }: Rect): RgbaPicture {
  for (let row = 0; row < height; row++) {
    const start = 4 * ((y + row) * stride + x);
    data.copyWithin(4 * row * width, start, start + 4 * width);
  }
  return { format: 'rgba', width, height, data: data.subarray(0, 4 * width * height) };
}

function areaOf({ width, height }: Rect): number {
  return width * height;
}

/**
 * Visits every clean rectangle that cannot grow, and some that can, and returns the number of clean pixels.
 * Each row has the heights of the clean columns that end on it, and a stack finds the rectangles under those.
 */
function scanRectangles({ width, height, data }: RgbaPicture, visit: (rectangle: Rect) => void): number {
  const heights = new Int32Array(width + 1);
  const starts = new Int32Array(width + 1);
  const tops = new Int32Array(width + 1);
  let clean = 0;
  for (let y = 0; y < height; y++) {
    /** The last column so far that is clear in the next row. A rectangle after it can still grow downward. */
    let blocked = -1;
    let stacked = 0;
    for (let x = 0, alpha = 4 * y * width + 3; x <= width; x++, alpha += 4) {
      const tall = (heights[x] = x < width && data[alpha] > 0 ? heights[x] + 1 : 0);
      let start = x;
      while (stacked > 0 && tops[stacked - 1] > tall) {
        start = starts[--stacked];
        if (start <= blocked) visit({ x: start, y: y + 1 - tops[stacked], width: x - start, height: tops[stacked] });
      }
      if (tall === 0) continue;
      clean++;
      if (y === height - 1 || data[alpha + 4 * width] === 0) blocked = x;
      if (stacked > 0 && tops[stacked - 1] === tall) continue;
      starts[stacked] = start;
      tops[stacked++] = tall;
    }
  }
  return clean;
}
