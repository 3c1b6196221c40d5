// The energy that seams minimise. Its unit is a difference of one level in one channel between two layers.
import { indexIn, type Layer, type Preview } from './preview.ts';

/** What a seam costs for each step even where the layers agree, so that it is no longer than it need be. */
const STEP_COST = 6;
/** The difference that stands in where one of two layers has no pixel: high, since no blend can hide an edge. */
const UNSEEN_DIFFERENCE = 300;
/** What a pixel costs at the corner of its frame, over one at the centre, where frames are sharpest. */
const CORNER_COST = 0.6;
/** Within this depth a frame lacks the room to fade out. */
const EDGE_DEPTH_PX = 2;
const EDGE_COST = 20;

/** What it costs to take each pixel from a layer: infinite where the layer has none. */
export function pixelCosts({ width, height, depth }: Layer): Float32Array {
  const costs = new Float32Array(depth.length);
  const perRadius2 = (4 * CORNER_COST) / (width ** 2 + height ** 2);
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++, i++) {
      const offCentre = perRadius2 * ((x - (width - 1) / 2) ** 2 + (y - (height - 1) / 2) ** 2);
      costs[i] = depth[i] < 0 ? Infinity : offCentre + EDGE_COST * Math.max(0, EDGE_DEPTH_PX - depth[i]);
    }
  }
  return costs;
}

/** Half the cost of a step of the seam between two layers: the part of canvas pixel (x, y) on one side of it. */
export function seamCost({ width, layers }: Preview, first: number, second: number, x: number, y: number): number {
  if (first === second) return 0;
  const a = layers[first];
  const b = layers[second];
  const i = indexIn(a, width, x, y);
  const j = indexIn(b, width, x, y);
  if (i < 0 || j < 0 || a.depth[i] < 0 || b.depth[j] < 0) return STEP_COST / 2 + UNSEEN_DIFFERENCE;
  const red = a.pixels[4 * i] - b.pixels[4 * j];
  const green = a.pixels[4 * i + 1] - b.pixels[4 * j + 1];
  const blue = a.pixels[4 * i + 2] - b.pixels[4 * j + 2];
  return STEP_COST / 2 + Math.abs(red) + Math.abs(green) + Math.abs(blue);
}
