import type { Frame, Placement, Point, PointMap, Rect, Size } from '@rollstitch/core';

/** One frame drawn on the preview's canvas, within the box that holds it. */
export interface Layer extends Rect, Pick<Placement, 'penalty'> {
  readonly frame: Frame;
  /** Whether the user wants this frame to show. */
  readonly pinned: boolean;
  /** RGBA, row after row of the box. Beyond the frame, its edge continues. */
  readonly pixels: Uint8Array;
  /** How far inside the frame each pixel lies, in the preview's pixels. Negative outside it and where it is clear. */
  readonly depth: Float32Array;
  /** From a position in the box to the frame's stored pixels. */
  readonly toFrame: PointMap;
}

/** A panorama's frames at low resolution, on which exposure, seams and blending are decided. */
export interface Preview extends Size {
  /** Whether the canvas is a full circle. A layer may then run past the right edge and continue at the left. */
  readonly wraps: boolean;
  /** One for each of the layout's placements, in their order, and then for each other frame that may stand in. */
  readonly layers: readonly Layer[];
}

/**
 * The factors for red, green and blue at a position in a layer's box. It must be smooth. They multiply light, not
 * levels: a level v of 0 to 1 stands for v / ⁴√(1 − v⁴), like a camera's shoulder, so white stays white and nothing clips.
 */
export type Gain = (point: Point) => readonly [red: number, green: number, blue: number];

/** Finds the gain of each layer. */
export type ExposureCompensator = (preview: Preview) => readonly Gain[];

/** Finds the layer that owns each pixel of the preview's canvas, row after row: its position, or −1 for none. */
export type SeamFinder = (preview: Preview) => Int32Array;

/** How the layers are mixed. Both parts are enlarged bilinearly and applied to the frames at full resolution. */
export interface Blend {
  /** For each layer, the weight of each pixel of its box. They need not sum to 1. */
  readonly weights: readonly Float32Array[];
  /** What is added to the weighted mean: four floats for each pixel of the canvas, red, green, blue and one unused. */
  readonly offsets?: Float32Array;
}

/** Decides how layers are mixed, given the owner of each pixel. */
export type Blender = (preview: Preview, owners: Int32Array) => Blend;

/** A column of a canvas that may wrap, brought into its range. */
export function wrapColumn(column: number, width: number): number {
  return column >= 0 && column < width ? column : ((column % width) + width) % width;
}

/** The position of a canvas pixel among the pixels of a layer, or −1 if it lies outside the layer's box. */
export function indexIn(layer: Rect, canvasWidth: number, x: number, y: number): number {
  const column = x < layer.x ? x - layer.x + canvasWidth : x - layer.x;
  const row = y - layer.y;
  return column < layer.width && row >= 0 && row < layer.height ? row * layer.width + column : -1;
}

/** Consecutive pixels of a layer that are consecutive on the canvas too. */
export interface Run {
  /** Counted from the top of the layer's box. */
  readonly row: number;
  /** The first one's position among the layer's pixels. */
  readonly start: number;
  readonly end: number;
  /** Added to a position in the layer, gives that on the canvas. */
  readonly toCanvas: number;
}

/** The rows of a layer, each in two parts if it runs past the canvas's edge. */
export function runsOf({ x, y, width, height }: Rect, canvasWidth: number): Run[] {
  const inside = Math.min(width, canvasWidth - x);
  const runs: Run[] = [];
  for (let row = 0, start = 0; row < height; row++, start += width) {
    const toCanvas = (y + row) * canvasWidth + x - start;
    runs.push({ row, start, end: start + inside, toCanvas });
    if (inside < width) runs.push({ row, start: start + inside, end: start + width, toCanvas: toCanvas - canvasWidth });
  }
  return runs;
}
