import type { GreyPicture, Layout, Point, Rect, Rgba16Picture, RgbaPicture, Size } from '@rollstitch/core';
import { wrapsRound } from '../canvas.ts';

/** A crop that keeps less of the length than this, or less of the pixels than the next, loses the panorama. */
const LEAST_LENGTH = 0.5;
const LEAST_PIXELS = 0.15;
/** In radians. Beyond this latitude a sphere's rows are mostly stretching. */
const POLAR_LATITUDE = Math.PI / 4;

/** The {@link cleanRectangle} of a layout's picture, drawn at any scale, unless that is only the cap round a pole. */
export function cropOf(picture: GreyPicture | RgbaPicture, layout: Layout): Rect | undefined {
  const { projection } = layout;
  const rectangle = cleanRectangle(picture, wrapsRound(layout));
  if (!rectangle || projection.kind !== 'spherical' || !projection.wraps) return rectangle;
  const latitudeOf = (y: number): number =>
    ((y * layout.height) / picture.height - projection.horizonY) / projection.radiusPx;
  const isCap =
    latitudeOf(rectangle.y) > POLAR_LATITUDE || latitudeOf(rectangle.y + rectangle.height) < -POLAR_LATITUDE;
  return isCap ? undefined : rectangle;
}

/**
 * The largest rectangle without a clear pixel, or undefined if it would lose most of the panorama. Its length along
 * the sweep counts twice, so that the ends are not given up for a few rows, and on a canvas that wraps it is the whole.
 * A grey picture is taken as the alpha alone.
 */
export function cleanRectangle(picture: GreyPicture | RgbaPicture, wraps: boolean): Rect | undefined {
  const lengthOf = ({ width, height }: Size): number => (wraps || picture.width >= picture.height ? width : height);
  const worthOf = (rectangle: Rect): number =>
    wraps && rectangle.width < picture.width ? 0 : areaOf(rectangle) * lengthOf(rectangle);
  let best: Rect = { x: 0, y: 0, width: 0, height: 0 };
  const drawn = scanRectangles(picture, (rectangle) => {
    if (worthOf(rectangle) > worthOf(best)) best = rectangle;
  });
  return lengthOf(best) >= LEAST_LENGTH * lengthOf(picture) && areaOf(best) >= LEAST_PIXELS * drawn ? best : undefined;
}

/** A part of a picture. Its rows are moved within the picture's own memory, which a large panorama cannot have twice. */
export function cropInPlace<P extends RgbaPicture | Rgba16Picture>(picture: P, { x, y, width, height }: Rect): P {
  const { data, width: stride } = picture;
  for (let row = 0; row < height; row++) {
    const start = 4 * ((y + row) * stride + x);
    data.copyWithin(4 * row * width, start, start + 4 * width);
  }
  return { ...picture, width, height, data: data.subarray(0, 4 * width * height) };
}

function areaOf({ width, height }: Rect): number {
  return width * height;
}

/** Visits every clean rectangle that cannot grow, and some that can, and returns the number of clean pixels. */
function scanRectangles(picture: GreyPicture | RgbaPicture, visit: (rectangle: Rect) => void): number {
  const { width, height } = picture;
  /** For each column, the row after its last clear pixel so far. */
  const tops = new Int32Array(width);
  let clean = width * height;
  for (let y = 0; y < height; y++) {
    let visited = false;
    for (let x = nextClear(picture, 0, y); x < width; x = nextClear(picture, x + 1, y)) {
      // A rectangle that cannot grow downward ends above a row in which some clean column ends.
      if (!visited && tops[x] < y) {
        visitEndingAbove(y, tops, visit);
        visited = true;
      }
      tops[x] = y + 1;
      clean--;
    }
  }
  visitEndingAbove(height, tops, visit);
  return clean;
}

/** The first clear pixel of row `y` from column `x` on, or the width. */
function nextClear({ format, width, data }: GreyPicture | RgbaPicture, x: number, y: number): number {
  const channels = format === 'rgba' ? 4 : 1;
  for (let alpha = channels * (y * width + x + 1) - 1; x < width && data[alpha] > 0; alpha += channels) x++;
  return x;
}

/** Visits the widest rectangle of each height under the clean columns that end above row `bottom`. */
function visitEndingAbove(bottom: number, tops: Int32Array, visit: (rectangle: Rect) => void): void {
  const open: Point[] = [];
  for (let x = 0; x <= tops.length; x++) {
    const y = x < tops.length ? Math.min(tops[x], bottom) : bottom;
    let start = x;
    for (let last = open.at(-1); last && last.y < y; last = open.at(-1)) {
      visit({ x: last.x, y: last.y, width: x - last.x, height: bottom - last.y });
      start = last.x;
      open.pop();
    }
    if (y < (open.at(-1)?.y ?? bottom)) open.push({ x: start, y });
  }
}
