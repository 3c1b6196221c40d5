import { composeWarps, longerSide, resizeWarp, scaleWarp, toRgba } from '@rollstitch/core';
import type { Frame, Layout, Picture, Placement, RgbaPicture, Size } from '@rollstitch/core';
import { remap } from '@rollstitch/warp';
import { imageDataOf } from '../image-data.ts';
import { THUMBNAIL_PX, thumbnailStride } from '../thumbnail-plan.ts';
import { bitmapOf, boundsOf, watched } from './pictures.ts';
import type { Task } from './task.ts';

const FRAME_PREVIEW_PX = 640;
/** The least time between two previews, and the most of the worker's time that they may take. */
const FRAME_PREVIEW_MILLISECONDS = 400;
const FRAME_PREVIEW_SHARE = 0.02;
const SKETCH_PX = 1400;

/** Frames that send the page thumbnails, and now and then a larger picture, as a stage works through them. */
export function previewFrames(frames: readonly Frame[], clipLength: number, task: Task): Frame[] {
  const stride = thumbnailStride(clipLength);
  let nextPreviewAt = 0;
  return frames.map((frame) => {
    let needsThumbnail = frame.index % stride === 0;
    return watched(frame, (picture) => {
      if (needsThumbnail) task.tell({ thumbnail: bitmapOf(frame, picture, THUMBNAIL_PX), index: frame.index });
      needsThumbnail = false;
      const start = performance.now();
      if (start < nextPreviewAt) return;
      task.tell({ preview: bitmapOf(frame, picture, FRAME_PREVIEW_PX) });
      nextPreviewAt = start + Math.max(FRAME_PREVIEW_MILLISECONDS, (performance.now() - start) / FRAME_PREVIEW_SHARE);
    });
  });
}

/** A layout that sends the page a rough panorama, growing by each frame that is loaded to be stitched. */
export function previewLayout(layout: Layout, task: Task): Layout {
  const scale = Math.min(1, SKETCH_PX / longerSide(layout));
  const sketch = createContext({ width: Math.ceil(scale * layout.width), height: Math.ceil(scale * layout.height) });
  const wraps = 'wraps' in layout.projection && layout.projection.wraps;

  const draw = ({ frame, warp }: Placement, picture: Picture): void => {
    const toSketch = composeWarps(warp, resizeWarp(scale));
    const bounds = boundsOf({ frame, warp: toSketch }, sketch.canvas);
    const drawn = remap(picture, composeWarps(toSketch, scaleWarp(1, { x: -bounds.x, y: -bounds.y })), bounds);
    const patch = toRgba(drawn.picture);
    const alphas = drawn.coverage.data;
    for (let i = 0; i < alphas.length; i++) patch.data[4 * i + 3] = alphas[i];
    const image = canvasOf(patch);
    for (const turn of wraps ? [-1, 0, 1] : [0]) {
      sketch.drawImage(image, bounds.x + turn * sketch.canvas.width, bounds.y);
    }
    void createImageBitmap(sketch.canvas).then((preview) => task.tell({ preview }));
  };

  const undrawn = new Set(layout.placements);
  const placements = layout.placements.map((placement) => ({
    ...placement,
    frame: watched(placement.frame, (picture) => undrawn.delete(placement) && draw(placement, picture)),
  }));
  return { ...layout, placements };
}

function createContext({ width, height }: Size): OffscreenCanvasRenderingContext2D {
  // This keeps the canvas in memory: its pixels come from there, and go to the page at once.
  return new OffscreenCanvas(width, height).getContext('2d', {
    willReadFrequently: true,
  }) as OffscreenCanvasRenderingContext2D;
}

function canvasOf(picture: RgbaPicture): OffscreenCanvas {
  const context = createContext(picture);
  context.putImageData(imageDataOf(picture), 0, 0);
  return context.canvas;
}
