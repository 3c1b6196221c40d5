import type { Rect, Size } from '@rollstitch/core';
import { runsOf, wrapColumn, type Preview } from './preview.ts';

/** The layers cut along the seams, on a canvas that may be padded at the right and the bottom. */
export interface Mosaic extends Size {
  /** RGBA, and clear where no layer is. */
  readonly pixels: Uint8Array;
  /** Each owner continues over the empty pixels beyond it, so that the mosaic has seams but no edge. */
  readonly owners: Int32Array;
  /** The box round the pixels of each layer that owns any. It may run past the edge of a canvas that wraps. */
  readonly regions: ReadonlyMap<number, Rect>;
  /** For each layer, 1 at the pixels of its box that it owns. */
  readonly weights: readonly Float32Array[];
}

/** Takes each pixel from its owner. */
export function cutMosaic(preview: Preview, seams: Int32Array, size: Size): Mosaic {
  const words = new Int32Array(size.width * size.height);
  const owners = new Int32Array(words.length).fill(-1);
  const weights = preview.layers.map((layer, index) => {
    const owned = new Float32Array(layer.depth.length);
    const colours = new Int32Array(layer.pixels.buffer, layer.pixels.byteOffset, owned.length);
    for (const { row, start, end, toCanvas } of runsOf(layer, preview.width)) {
      const toMosaic = toCanvas + (layer.y + row) * (size.width - preview.width);
      for (let i = start; i < end; i++) {
        if (seams[i + toCanvas] !== index) continue;
        owned[i] = 1;
        words[i + toMosaic] = colours[i];
        owners[i + toMosaic] = index;
      }
    }
    return owned;
  });
  for (let x = 0; x < size.width; x++) continueOwners(owners, x, size.width, size.height);
  for (let y = 0; y < size.height; y++) continueOwners(owners, y * size.width, 1, size.width);
  return { ...size, pixels: new Uint8Array(words.buffer), owners, regions: regionsOf(preview, owners, size), weights };
}

/** Gives each empty pixel of a line the nearest owner along it. */
function continueOwners(owners: Int32Array, first: number, step: number, length: number): void {
  let gap = 0;
  for (let i = 0; i <= length; i++) {
    if (i < length && owners[first + i * step] < 0) continue;
    if (i - gap === length) return;
    for (let k = gap; k < i; k++) {
      const nearest = gap > 0 && (i === length || k - gap < i - k) ? gap - 1 : i;
      owners[first + k * step] = owners[first + nearest * step];
    }
    gap = i + 1;
  }
}

function regionsOf({ layers, wraps }: Preview, owners: Int32Array, { width, height }: Size): Map<number, Rect> {
  const regions = new Map<number, Rect>();
  for (let y = 0; y < height; y++) {
    for (let start = 0, end = 1; start < width; start = end++) {
      const owner = owners[y * width + start];
      while (end < width && owners[y * width + end] === owner) end++;
      if (owner < 0) continue;
      const x = wraps ? layers[owner].x + wrapColumn(start - layers[owner].x, width) : start;
      const old = regions.get(owner) ?? { x, y, width: 0 };
      const left = Math.min(old.x, x);
      const right = Math.max(old.x + old.width, x + end - start);
      regions.set(owner, { x: left, y: old.y, width: right - left, height: y + 1 - old.y });
    }
  }
  return regions;
}
