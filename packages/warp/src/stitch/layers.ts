import { clamp, composeWarps, sampleGrid, toRgba } from '@rollstitch/core';
import type { Layout, Placement, Size } from '@rollstitch/core';
import { withKernel } from '../kernel.ts';
import { sampleWarp } from '../mesh.ts';
import { measureDepth, putMesh, takePicture } from '../planes.ts';
import { drawPicture } from '../remap.ts';
import { wrapsRound } from './canvas.ts';
import { footprintOf } from './footprint.ts';
import type { Gain, Layer } from './preview.ts';
import { shrinkToCanvas, warpFrom, type SourcePicture } from './source.ts';
import { stretchWarp } from './stretch.ts';

/** The pixels of all layers together: what is aimed at for speed, and what is never passed for memory. */
const [AIMED_PIXELS, MOST_PIXELS] = [7e5, 6e6];
/** The pixels of one layer, as far as the above allow. */
const [LEAST_LAYER_PIXELS, MOST_LAYER_PIXELS] = [3e4, 1e5];
const MOST_CANVAS_PIXELS = 2e6;
/** A full circle's width is a multiple of this, so that it can be halved five times. */
const CIRCLE_STEP_PX = 32;
const GAIN_SPACING_PX = 8;

/** The size of a layout's preview that has a layer for each of some placements. */
export function previewSize(layout: Layout, placements = layout.placements): Size {
  const { width, height } = layout;
  const boxes = placements.map((placement) => footprintOf(placement, layout, wrapsRound(layout)));
  const area = boxes.reduce((sum, box) => sum + box.width * box.height, 0);
  const wanted = clamp(AIMED_PIXELS, boxes.length * LEAST_LAYER_PIXELS, boxes.length * MOST_LAYER_PIXELS);
  const scale = Math.sqrt(Math.min(1, Math.min(wanted, MOST_PIXELS) / area, MOST_CANVAS_PIXELS / (width * height)));
  const step = wrapsRound(layout) ? CIRCLE_STEP_PX : 1;
  return { width: step * Math.ceil((scale * width) / step), height: Math.ceil(scale * height) };
}

/** A placement of a layout, moved to the canvas of its preview. */
export function onPreview({ frame, warp }: Placement, layout: Layout, canvas: Size): Placement {
  // The preview needs no mesh that is exact to a fiftieth of its pixels, only one that follows a warp's local detail.
  const detailPx = clamp(((warp.detailPx ?? Infinity) * canvas.width) / layout.width, 4, 8);
  return { frame, warp: { ...composeWarps(warp, stretchWarp(layout, canvas)), detailPx } };
}

/** Draws a placed frame on the preview's canvas. */
export function drawLayer(
  picture: SourcePicture,
  placed: Placement,
  layout: Layout,
  canvas: Size,
): Omit<Layer, 'pinned'> {
  const { frame } = placed;
  const placement = onPreview(placed, layout, canvas);
  const box = footprintOf(placement, canvas, wrapsRound(layout));
  const source = toRgba(shrinkToCanvas(picture, placement));
  const mesh = sampleWarp(warpFrom(source, placement), box, source);
  const { pixels, depth } = withKernel((kernel) => {
    const loaded = putMesh(kernel, mesh);
    const depths = measureDepth(kernel, source, loaded);
    return {
      pixels: takePicture(kernel, drawPicture(kernel, source, loaded), source).data,
      depth: kernel.floats(depths, box.width * box.height).slice(),
    };
  });
  // Transparency counts as the frame's edge.
  for (let i = 0; i < depth.length; i++) {
    if (pixels[4 * i + 3] < 255) depth[i] = Math.min(depth[i], pixels[4 * i + 3] / 255 - 0.01);
  }
  const toStored = stretchWarp(frame, source).inverse;
  return { ...box, frame, pixels, depth, toFrame: (point) => toStored(sampleGrid(mesh, point)) };
}

/** A layer with its gain applied. */
export function applyGain(layer: Layer, gain: Gain): Layer {
  const { width, height } = layer;
  const [columns, rows] = [width, height].map((side) => Math.ceil(side / GAIN_SPACING_PX) + 1);
  const field = new Float32Array(4 * columns * rows).fill(1);
  for (let i = 0; i < columns * rows; i++) {
    const vertex = { x: (i % columns) * GAIN_SPACING_PX, y: Math.floor(i / columns) * GAIN_SPACING_PX };
    field.set(gain(vertex), 4 * i);
  }
  return withKernel((kernel) => {
    const pixels = kernel.put(layer.pixels);
    kernel.call.applyGain(pixels, width, height, kernel.put(field), columns, GAIN_SPACING_PX);
    return { ...layer, pixels: kernel.take(pixels, layer.pixels.length) };
  });
}
