import { createGrey, invalidOption, type GreyPicture, type Layout, type Rect } from '@rollstitch/core';
import { withKernel } from '../kernel.ts';
import { sampleWarp } from '../mesh.ts';
import { measureDepth, putMesh } from '../planes.ts';
import { cropCanvas, wrapsRound } from './canvas.ts';
import { cropOf } from './crop.ts';
import { footprintOf } from './footprint.ts';
import { onPreview, previewSize } from './layers.ts';
import { runsOf } from './preview.ts';

/** In the preview's pixels: the exact crop may reach as far as the first pixel centre that is not covered. */
const MARGIN_PX = 0.5;

/**
 * The layout without what cropping is sure to remove, judged by its geometry alone. That part need not be drawn,
 * and seams are free to end anywhere along the new edge instead of where two frames' outlines cross.
 */
export function trimCanvas(layout: Layout): Layout {
  const coverage = coverageOf(layout);
  const kept = cropOf(coverage, layout);
  if (!kept) return layout;
  const [scaleX, scaleY] = [layout.width / coverage.width, layout.height / coverage.height];
  const x = Math.max(Math.floor(scaleX * (kept.x - MARGIN_PX)), 0);
  const y = Math.max(Math.floor(scaleY * (kept.y - MARGIN_PX)), 0);
  const right = Math.min(Math.ceil(scaleX * (kept.x + kept.width + MARGIN_PX)), layout.width);
  const bottom = Math.min(Math.ceil(scaleY * (kept.y + kept.height + MARGIN_PX)), layout.height);
  return cropCanvas(layout, { x, y, width: right - x, height: bottom - y });
}

/** The layout of a user's rectangle. A full circle keeps its width until it is drawn, since frames run round it. */
export function trimTo(layout: Layout, { x, y, width, height }: Rect): Layout {
  if (x + width > layout.width || y + height > layout.height) {
    const expected = `a part of the whole panorama's ${layout.width}×${layout.height} pixels`;
    throw invalidOption('crop', expected, `${width}x${height}+${x}+${y}`);
  }
  return cropCanvas(layout, wrapsRound(layout) ? { x: 0, y, width: layout.width, height } : { x, y, width, height });
}

function coverageOf(layout: Layout): GreyPicture {
  const coverage = createGrey(previewSize(layout));
  for (const placed of layout.placements) {
    const placement = onPreview(placed, layout, coverage);
    const { width, height } = placement.frame;
    const box = footprintOf(placement, coverage, wrapsRound(layout));
    withKernel((kernel) => {
      const mesh = putMesh(kernel, sampleWarp(placement.warp, box, { width, height }));
      const depth = kernel.floats(measureDepth(kernel, { width, height }, mesh), box.width * box.height);
      for (const { start, end, toCanvas } of runsOf(box, coverage.width)) {
        for (let i = start; i < end; i++) if (depth[i] >= 0) coverage.data[i + toCanvas] = 255;
      }
    });
  }
  return coverage;
}
