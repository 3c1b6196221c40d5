import type { GreyPicture, Point } from '@rollstitch/core';

/** A short piece of a straight edge. */
export interface Edge {
  readonly centre: Point;
  /** Along the edge, one pixel long. */
  readonly direction: Point;
}

const CELL_PX = 16;
/** In grey levels a pixel, as a root mean square over a cell. */
const LEAST_GRADIENT = 3;
/** 1 where all gradients of a cell are parallel, and 0 where they point every way, as in foliage. */
const LEAST_COHERENCE = 0.9;

/** The cells of a picture whose gradients all point one way, by their structure tensors. */
export function findEdges(picture: GreyPicture): Edge[] {
  const edges: Edge[] = [];
  for (let top = 1; top + CELL_PX < picture.height; top += CELL_PX) {
    for (let left = 1; left + CELL_PX < picture.width; left += CELL_PX) {
      const edge = edgeInCell(picture, left, top);
      if (edge) edges.push(edge);
    }
  }
  return edges;
}

function edgeInCell({ width, data }: GreyPicture, left: number, top: number): Edge | undefined {
  let xx = 0;
  let xy = 0;
  let yy = 0;
  for (let y = top; y < top + CELL_PX; y++) {
    for (let i = y * width + left, end = i + CELL_PX; i < end; i++) {
      // Scharr's kernel, whose direction is true to a fraction of a degree.
      const falling = data[i + width + 1] - data[i - width - 1];
      const rising = data[i - width + 1] - data[i + width - 1];
      const gx = (10 * (data[i + 1] - data[i - 1]) + 3 * (falling + rising)) / 32;
      const gy = (10 * (data[i + width] - data[i - width]) + 3 * (falling - rising)) / 32;
      xx += gx * gx;
      xy += gx * gy;
      yy += gy * gy;
    }
  }
  const energy = xx + yy;
  if (energy < (LEAST_GRADIENT * CELL_PX) ** 2 || Math.hypot(xx - yy, 2 * xy) < LEAST_COHERENCE * energy)
    return undefined;
  const across = Math.atan2(2 * xy, xx - yy) / 2;
  const middle = (CELL_PX - 1) / 2;
  return { centre: { x: left + middle, y: top + middle }, direction: { x: -Math.sin(across), y: Math.cos(across) } };
}
