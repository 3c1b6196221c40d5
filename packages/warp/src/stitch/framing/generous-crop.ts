import type { GreyPicture, Rect, Size } from '@rollstitch/core';
import { cleanRectangle } from './crop.ts';

/** The largest share of a crop that may be gaps. */
export const MOST_GAPS = 0.08;
/** What a gap's pixel costs, in filmed ones, beside a plain surface and beside nothing but edges. */
const [PLAIN_PRICE, STRUCTURE_PRICE] = [0.3, 120];
/** How much the length counts beside the area. A sweep starts and ends on what its maker wanted to show. */
const LENGTH_POWER = 2;
/** As a share of the canvas's thickness: so far from what was filmed, the price has doubled. */
const GAP_DEPTH = 0.05;

/**
 * The rectangle that keeps most of what was filmed at the price of few and shallow gaps, or undefined if there is
 * none. Each side in turn moves to its best place.
 * @param structure See `structureOf`. Without it every gap is taken to be easy.
 */
export function generousRectangle(coverage: GreyPicture, wraps: boolean, structure?: Float32Array): Rect | undefined {
  const { width, height, data } = coverage;
  // A first choice, made before the picture is drawn, leaves room for the second.
  const mostGaps = structure ? MOST_GAPS : 2 * MOST_GAPS;
  const isWide = wraps || width >= height;
  const filmed = summedArea(coverage, (i) => Number(data[i] > 0));
  const thickness = filmed([0, 0, width, height]) / (isWide ? width : height);
  const { depths, nearest } = nearestWhite(coverage);
  const priceAt = (i: number): number => {
    const isAboveOrBelow = 2 * Math.abs((i % width) - (nearest[i] % width)) < depths[i];
    return PLAIN_PRICE + STRUCTURE_PRICE * (structure?.[2 * nearest[i] + Number(isAboveOrBelow)] ?? 0) ** 2;
  };
  const costs = summedArea(coverage, (i) => (data[i] > 0 ? 0 : priceAt(i) * (1 + depths[i] / (GAP_DEPTH * thickness))));
  const worthOf = (sides: Sides): number => {
    const [across, down, kept] = [sides[2] - sides[0], sides[3] - sides[1], filmed(sides)];
    if (across <= 0 || down <= 0) return -Infinity;
    const gaps = across * down - kept;
    // Past the limit the worth still slopes toward it, for a start that lies there.
    const excess = gaps - mostGaps * across * down;
    return excess > 0 ? -excess : (kept - costs(sides)) * (isWide ? across : down) ** LENGTH_POWER;
  };
  const climb = (start: Rect): Sides => {
    let best: Sides = [start.x, start.y, start.x + start.width, start.y + start.height];
    for (let before = -Infinity, worth = worthOf(best); worth > before;) {
      before = worth;
      for (const side of wraps ? [1, 3] : [1, 3, 0, 2]) {
        for (let at = 0; at <= (side % 2 ? height : width); at++) {
          const moved = best.with(side, at);
          if (worthOf(moved) > worth) [best, worth] = [moved, worthOf(moved)];
        }
      }
    }
    return best;
  };
  const whole = { x: 0, y: 0, width, height };
  const [best] = [whole, cleanRectangle(coverage, wraps) ?? whole].map(climb).sort((a, b) => worthOf(b) - worthOf(a));
  const [x, y, right, bottom] = best;
  return worthOf(best) > 0 ? { x, y, width: right - x, height: bottom - y } : undefined;
}

/** Left, top, right and bottom, the last two exclusive. */
type Sides = readonly number[];

/** A function that sums a value of each pixel over a rectangle in constant time. */
function summedArea({ width, height }: Size, valueAt: (i: number) => number): (sides: Sides) => number {
  const stride = width + 1;
  const sums = new Float64Array(stride * (height + 1));
  for (let y = 0; y < height; y++) {
    for (let x = 0, row = 0, at = (y + 1) * stride + 1; x < width; x++, at++) {
      row += valueAt(y * width + x);
      sums[at] = sums[at - stride] + row;
    }
  }
  return ([left, top, right, bottom]) =>
    sums[bottom * stride + right] -
    sums[bottom * stride + left] -
    sums[top * stride + right] +
    sums[top * stride + left];
}

/** For each pixel, the nearest that is not black, and the city-block distance to it. */
function nearestWhite({ width, height, data }: GreyPicture): { nearest: Int32Array; depths: Int32Array } {
  const depths = new Int32Array(data.length).map((_, i) => (data[i] > 0 ? 0 : width + height));
  const nearest = depths.map((_, i) => i);
  const pass = (to: number, from: number): void => {
    if (depths[from] + 1 >= depths[to]) return;
    depths[to] = depths[from] + 1;
    nearest[to] = nearest[from];
  };
  for (let i = 0; i < data.length; i++) {
    if (i % width > 0) pass(i, i - 1);
    if (i >= width) pass(i, i - width);
  }
  for (let i = data.length - 1; i >= 0; i--) {
    if (i % width < width - 1) pass(i, i + 1);
    if (i < data.length - width) pass(i, i + width);
  }
  return { nearest, depths };
}
