// The energy that seams minimise. Its unit is a difference of one level in one channel between two layers.
import { squaredRadius } from './footprint.ts';
import { indexIn, type Layer, type Preview } from './preview.ts';

/** What a seam costs for each step even where the layers agree, so that it is no longer than it need be. */
const STEP_COST = 6;
/** The difference that stands in where one of two layers has no pixel: high, since no blend can hide an edge. */
const UNSEEN_DIFFERENCE = 1000;
/** What a pixel costs at the corner of its frame, over one at the centre, where frames are sharpest. */
const CORNER_COST = 0.2;
/** What a pinned frame's pixel earns at its centre. It falls to nothing toward the edge, where seams may still move. */
const PIN_REWARD = 30;
/** What a pixel earns for its detail. Blurred frames agree best, so without it they would win. */
const DETAIL_REWARD = 0.1;
/** Within this depth a frame lacks the room to fade out. */
const EDGE_DEPTH_PX = 2;
const EDGE_COST = 20;
/** The distance from the centre is interpolated over this many pixels. */
const SPAN_PX = 16;

/** What it costs to take each pixel from a layer: infinite where the layer has none. */
export function pixelCosts({ frame, pinned, penalty, width, height, pixels, depth, toFrame }: Layer): Float32Array {
  const costs = new Float32Array(depth.length);
  const offCentreAt = (x: number, y: number): number => {
    const pixel = toFrame({ x, y });
    const radius2 = squaredRadius(frame, pixel);
    return CORNER_COST * radius2 + (pinned ? -PIN_REWARD * Math.max(0, 1 - 2 * radius2) : penalty?.(pixel) || 0);
  };
  for (let y = 0, i = 0; y < height; y++) {
    let after = offCentreAt(0, y);
    for (let left = 0; left < width; left += SPAN_PX) {
      const before = after;
      after = offCentreAt(left + SPAN_PX, y);
      for (let x = 0; x < SPAN_PX && left + x < width; x++, i++) {
        const offCentre = before + ((after - before) * x) / SPAN_PX;
        const nearEdge = EDGE_COST * Math.max(0, EDGE_DEPTH_PX - depth[i]);
        const inner = y > 0 && y < height - 1 && left + x > 0 && left + x < width - 1;
        const detail = inner ? detailAt(pixels, 4 * i + 1, 4 * width) : 0;
        costs[i] = depth[i] < 0 ? Infinity : offCentre + nearEdge - DETAIL_REWARD * detail;
      }
    }
  }
  return costs;
}

/** The size of the Laplacian of one channel, which blur takes away. */
function detailAt(pixels: Uint8Array, at: number, stride: number): number {
  return Math.abs(4 * pixels[at] - pixels[at - 4] - pixels[at + 4] - pixels[at - stride] - pixels[at + stride]);
}

/** Half the cost of a step of the seam between two layers: the part of canvas pixel (x, y) on one side of it. */
export function seamCost({ width, layers }: Preview, first: number, second: number, x: number, y: number): number {
  const a = layers[first];
  const b = layers[second];
  const i = indexIn(a, width, x, y);
  const j = indexIn(b, width, x, y);
  if (i < 0 || j < 0 || a.depth[i] < 0 || b.depth[j] < 0) return STEP_COST / 2 + UNSEEN_DIFFERENCE;
  return colourCost(a.pixels, i, b.pixels, j);
}

/** {@link seamCost} where both layers show the pixel, from its position among the RGBA pixels of each. */
export function colourCost(a: Uint8Array, i: number, b: Uint8Array, j: number): number {
  const red = a[4 * i] - b[4 * j];
  const green = a[4 * i + 1] - b[4 * j + 1];
  const blue = a[4 * i + 2] - b[4 * j + 2];
  const difference = Math.abs(red) + Math.abs(green) + Math.abs(blue);
  // The square makes one glaring mismatch dearer than a long way round through noise.
  return STEP_COST / 2 + difference + ((difference * difference) >> 5);
}
