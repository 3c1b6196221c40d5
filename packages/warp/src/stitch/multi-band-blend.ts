import { clamp, median, type Point, type Rect, type Size } from '@rollstitch/core';
import { checkRange } from '@rollstitch/core/internal';
import { withKernel, type WarpKernel } from '../kernel.ts';
import { cutMosaic, type Mosaic } from './mosaic.ts';
import { indexIn, runsOf, wrapColumn, type Blender, type Preview } from './preview.ts';
import { buildPyramid, collapse, createLevel, enlarge, fillHoles, type Level } from './pyramid.ts';

/** Options of {@link multiBandBlend}. */
export interface MultiBandBlendOptions {
  /** How far the coarsest band reaches from a seam, as a share of a frame's shorter side. Default 0.3. */
  readonly reach?: number;
}

/** Layers that differ by more than this, summed over the channels, likely show different things. */
const OUTLIER_DIFFERENCE = 60;

/**
 * Blends each band of detail across the seams over a width that suits it (Burt and Adelson, 1983).
 * What goes through the pyramids is each layer's difference from the unblended mosaic, not the layer itself.
 * So where frames agree nothing changes, and neither their edges nor the canvas's can leave a halo.
 *
 * @example
 * stitch({ blend: multiBandBlend({ reach: 0.1 }) });
 */
export function multiBandBlend({ reach = 0.3 }: MultiBandBlendOptions = {}): Blender {
  checkRange('reach', reach, 0, 1);
  return (preview, owners) => {
    const { width, height, wraps, layers } = preview;
    const side = median(layers.map((layer) => Math.min(layer.width, layer.height)));
    const mostHalvings = wraps ? Math.log2(width & -width) : Infinity;
    const halvings = clamp(Math.round(Math.log2(reach * side)) - 1, 0, mostHalvings);
    const [columns, rows] = [width, height].map((length) => Math.ceil(length / 2 ** halvings));
    const mosaic = cutMosaic(preview, owners, { width: columns << halvings, height: rows << halvings });
    const offsets = new Float32Array(4 * width * height);
    withKernel((kernel) => {
      const bands = Array.from({ length: halvings + 1 }, (_, i) =>
        createLevel(kernel, { width: mosaic.width >> i, height: mosaic.height >> i }),
      );
      mosaic.regions.forEach((region, layer) => {
        const box = influenceOf(region, mosaic, 2 ** halvings, wraps);
        kernel.scoped(() => addBands(kernel, bands, differenceOf(kernel, preview, layer, mosaic, box, halvings), box));
      });
      collapse(kernel, bands, wraps);
      for (let y = 0; y < height; y++) {
        offsets.set(kernel.floats(bands[0].address + 16 * y * mosaic.width, 4 * width), 4 * y * width);
      }
    });
    return { weights: mosaic.weights, offsets };
  };
}

/** A region grown by the reach of the coarsest band, in that band's whole pixels, which are `step` wide. */
function influenceOf(region: Rect, { width, height }: Size, step: number, wraps: boolean): Rect {
  const before = (start: number): number => step * (Math.floor(start / step) - 2);
  const after = (end: number): number => step * (Math.ceil(end / step) + 2);
  const x = Math.max(before(region.x), wraps ? -Infinity : 0);
  const y = Math.max(before(region.y), 0);
  return {
    x: wrapColumn(x, width),
    y,
    width: Math.min(after(region.x + region.width), wraps ? x + width : width) - x,
    height: Math.min(after(region.y + region.height), height) - y,
  };
}

/** A layer minus the mosaic over a box, continued smoothly beyond its frame. The weight is 1 where it is the mosaic. */
function differenceOf(
  kernel: WarpKernel,
  preview: Preview,
  index: number,
  mosaic: Mosaic,
  box: Rect,
  halvings: number,
): Level {
  const layer = preview.layers[index];
  const { pixels, depth } = layer;
  const level = createLevel(kernel, box);
  const owned = new Uint8Array(box.width * box.height);
  const differences = kernel.floats(level.address, 4 * owned.length);
  for (const { row, start, end, toCanvas } of runsOf(box, mosaic.width)) {
    const y = box.y + row;
    for (let at = start, x = (start + toCanvas) % mosaic.width; at < end; at++, x++) {
      owned[at] = Number(mosaic.owners[at + toCanvas] === index);
      const i = owned[at] || x >= preview.width ? -1 : indexIn(layer, preview.width, x, y);
      const there = 4 * (at + toCanvas);
      if (i < 0 || depth[i] < 0 || mosaic.pixels[there + 3] === 0) continue;
      const red = pixels[4 * i] - mosaic.pixels[there];
      const green = pixels[4 * i + 1] - mosaic.pixels[there + 1];
      const blue = pixels[4 * i + 2] - mosaic.pixels[there + 2];
      // A passer-by in one layer must not glow through from the far side of a seam.
      const excess = ((Math.abs(red) + Math.abs(green) + Math.abs(blue)) / OUTLIER_DIFFERENCE) ** 2;
      const trust = 1 / (1 + excess * excess);
      differences[4 * at] = trust * red;
      differences[4 * at + 1] = trust * green;
      differences[4 * at + 2] = trust * blue;
      differences[4 * at + 3] = trust;
    }
  }
  fillHoles(kernel, level, halvings);
  kernel.call.markOwned(level.address, kernel.put(owned), owned.length);
  return level;
}

/** Adds the bands of a level that lies at `corner`, each by its blurred weight. */
function addBands(kernel: WarpKernel, bands: readonly Level[], base: Level, corner: Point): void {
  buildPyramid(kernel, base, bands.length - 1).forEach(({ address, ...size }, i, levels) => {
    const blurred = i < bands.length - 1 ? enlarge(kernel, levels[i + 1]) : createLevel(kernel, size).address;
    const stride = bands[i].width;
    const firstRow = bands[i].address + 16 * stride * (corner.y >> i);
    kernel.call.addBand(address, blurred, size.width, size.height, firstRow, stride, corner.x >> i);
  });
}
