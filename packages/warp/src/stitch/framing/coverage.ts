import { createGrey, type GreyPicture, type Layout, type Placement, type Rect, type Size } from '@rollstitch/core';
import { withKernel } from '../../kernel.ts';
import { sampleWarp } from '../../mesh.ts';
import { measureDepth, putMesh } from '../../planes.ts';
import { drawPicture } from '../../remap.ts';
import { wrapsRound } from '../canvas.ts';
import { footprintOf } from '../footprint.ts';
import { onPreview } from '../layers.ts';
import { runsOf } from '../preview.ts';
import { shrinkToCanvas, warpFrom } from '../source.ts';
import type { Patch } from '../views.ts';

/** The cells of a small copy of the canvas that a frame shows, without those that its mask touches. */
export function patchOf(placed: Placement, layout: Layout, grid: Size, mask?: GreyPicture): Patch {
  const placement = onPreview(placed, layout, grid);
  const box = footprintOf(placement, grid, wrapsRound(layout));
  const small = mask && shrinkToCanvas(mask, placement);
  const { width, height } = small ?? placement.frame;
  const shows = new Uint8Array(box.width * box.height);
  withKernel((kernel) => {
    const mesh = putMesh(kernel, sampleWarp(warpFrom({ width, height }, placement), box, { width, height }));
    const scenery = small && drawPicture(kernel, small, mesh)[0].address;
    const depth = kernel.floats(measureDepth(kernel, { width, height }, mesh), shows.length);
    const levels = scenery === undefined ? undefined : kernel.bytes(scenery, shows.length);
    for (let i = 0; i < shows.length; i++) shows[i] = Number(depth[i] >= 0 && (!levels || levels[i] === 255));
  });
  return { ...box, shows };
}

/** White where any of the patches shows. */
export function coverageOf(patches: readonly Patch[], grid: Size): GreyPicture {
  const coverage = createGrey(grid);
  for (const patch of patches) {
    for (const { start, end, toCanvas } of runsOf(patch, grid.width)) {
      for (let i = start; i < end; i++) if (patch.shows[i]) coverage.data[i + toCanvas] = 255;
    }
  }
  return coverage;
}

/** 1 for each cell that is black in a coverage, lies in a rectangle and, if that is given, is white in `among`. */
export function gapsIn({ width, data }: GreyPicture, rectangle: Rect, among?: GreyPicture): Uint8Array {
  const gaps = new Uint8Array(data.length);
  for (const { start, end, toCanvas } of runsOf(rectangle, width)) {
    for (let i = start + toCanvas; i < end + toCanvas; i++) gaps[i] = Number(data[i] === 0 && among?.data[i] !== 0);
  }
  return gaps;
}
