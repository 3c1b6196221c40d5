import { clamp, type Rect, type Size } from '@rollstitch/core';
import { indexIn, runsOf, wrapColumn, type Preview } from './preview.ts';

/** A part of the canvas that is finished, and its working memory freed, once its last layer is drawn. */
export interface Tile extends Rect {
  /** The pixels that each layer with any weight here needs to draw. */
  readonly patches: ReadonlyMap<number, Rect>;
}

/** From this depth on, a layer surely covers all that a pixel of the preview stands for. */
const SOLID_DEPTH_PX = 1;
/** Too little to show beside a real weight, but enough to fill a pixel that has no other. */
const TRACE_WEIGHT = 1e-4;

/**
 * The preview does not resolve the frames' edges. So wherever no weighted layer is solid, every layer near by gets a
 * trace of weight, and each pixel that any frame covers is drawn.
 */
export function coverEdges({ width, height, layers }: Preview, weights: readonly Float32Array[]): Float32Array[] {
  const solid = new Uint8Array(width * height);
  const runs = layers.map((layer) => runsOf(layer, width));
  layers.forEach(({ depth }, layer) => {
    for (const { start, end, toCanvas } of runs[layer]) {
      for (let i = start; i < end; i++)
        if (weights[layer][i] > 0 && depth[i] >= SOLID_DEPTH_PX) solid[i + toCanvas] = 1;
    }
  });
  return layers.map(({ depth }, layer) => {
    const covering = weights[layer].slice();
    for (const { start, end, toCanvas } of runs[layer]) {
      for (let i = start; i < end; i++) {
        if (!solid[i + toCanvas] && depth[i] > -SOLID_DEPTH_PX) covering[i] += TRACE_WEIGHT;
      }
    }
    return covering;
  });
}

/** The pixels of the preview from which a region of the canvas is interpolated. They may lie one past its edges. */
export function windowOf(region: Rect, canvas: Size, preview: Size): Rect {
  const [x, right] = [region.x, region.x + region.width - 1].map((at) => toPreview(at, canvas.width, preview.width));
  const [y, bottom] = [region.y, region.y + region.height - 1].map((at) =>
    toPreview(at, canvas.height, preview.height),
  );
  const corner = { x: Math.floor(x), y: Math.floor(y) };
  return { ...corner, width: Math.floor(right) + 2 - corner.x, height: Math.floor(bottom) + 2 - corner.y };
}

/** A coordinate of the canvas on the preview, given their lengths along that axis. */
export function toPreview(position: number, canvasLength: number, previewLength: number): number {
  return ((position + 0.5) * previewLength) / canvasLength - 0.5;
}

/** Visits the pixels of a window, with the canvas pixel that stands for each: the nearest, or the one round the wrap. */
export function scanWindow(
  window: Rect,
  preview: Preview,
  visit: (x: number, y: number, position: number) => void,
): void {
  const columns = columnsOf(window, preview);
  for (let row = 0, position = 0; row < window.height; row++) {
    const y = clamp(window.y + row, 0, preview.height - 1);
    for (let k = 0; k < columns.length; k++) visit(columns[k], y, position++);
  }
}

function columnsOf({ x, width: count }: Rect, { width, wraps }: Preview): Int32Array {
  return new Int32Array(count).map((_, k) => (wraps ? wrapColumn(x + k, width) : clamp(x + k, 0, width - 1)));
}

/** Divides the canvas into tiles, and finds what each layer has to draw in each. */
export function planTiles(canvas: Size, preview: Preview, weights: readonly Float32Array[], tilePx: number): Tile[] {
  const tiles: Tile[] = [];
  for (let y = 0; y < canvas.height; y += tilePx) {
    for (let x = 0; x < canvas.width; x += tilePx) {
      const region = { x, y, width: Math.min(tilePx, canvas.width - x), height: Math.min(tilePx, canvas.height - y) };
      const window = windowOf(region, canvas, preview);
      const patches = new Map<number, Rect>();
      preview.layers.forEach((layer, index) => {
        const weighted = meets(layer, window, preview.width) && weightedPart(window, preview, layer, weights[index]);
        const patch = weighted && reachOf(weighted, region, canvas, preview);
        if (patch && patch.width > 0 && patch.height > 0) patches.set(index, patch);
      });
      tiles.push({ ...region, patches });
    }
  }
  return tiles;
}

/** Whether a box, which may run round the canvas, overlaps a window. */
export function meets(layer: Rect, window: Rect, circumference: number): boolean {
  if (window.y >= layer.y + layer.height || window.y + window.height <= layer.y) return false;
  const ahead = wrapColumn(window.x - layer.x, circumference);
  return ahead < layer.width || ahead + window.width > circumference;
}

/** The box round the pixels of a window at which a layer has weight. */
function weightedPart(window: Rect, preview: Preview, layer: Rect, weights: Float32Array): Rect | undefined {
  let [left, top, right, bottom] = [window.width, window.height, -1, -1];
  const inLayer = columnsOf(window, preview).map((x) => indexIn(layer, preview.width, x, layer.y));
  for (let row = 0; row < window.height; row++) {
    const first = indexIn(layer, preview.width, layer.x, clamp(window.y + row, 0, preview.height - 1));
    for (let k = 0; first >= 0 && k < inLayer.length; k++) {
      if (inLayer[k] < 0 || !(weights[first + inLayer[k]] > 0)) continue;
      bottom = row;
      top = Math.min(top, row);
      left = Math.min(left, k);
      right = Math.max(right, k);
    }
  }
  if (right < 0) return undefined;
  return { x: window.x + left, y: window.y + top, width: right + 1 - left, height: bottom + 1 - top };
}

/** The pixels of a region whose interpolation takes in a part of the preview. */
function reachOf(part: Rect, region: Rect, canvas: Size, preview: Size): Rect {
  const toColumn = (x: number): number => Math.ceil(toPreview(x, preview.width, canvas.width));
  const toRow = (y: number): number => Math.ceil(toPreview(y, preview.height, canvas.height));
  const x = Math.max(toColumn(part.x - 1), region.x);
  const y = Math.max(toRow(part.y - 1), region.y);
  const right = Math.min(toColumn(part.x + part.width), region.x + region.width);
  const bottom = Math.min(toRow(part.y + part.height), region.y + region.height);
  return { x, y, width: right - x, height: bottom - y };
}
