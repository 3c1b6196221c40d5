import type { FrameMap, Rect, Size } from '@rollstitch/core';
import type { Plan } from './plan.ts';

/** The frame that owns each cell of a part of the canvas, from the owners of its preview's pixels. */
export function mapFrames({ preview, owners }: Plan, canvas: Size, part: Rect): FrameMap {
  const cellsAlong = (start: number, length: number, scale: number): number[] => {
    const count = Math.ceil(scale * length);
    return Array.from({ length: count }, (_, i) => Math.floor(scale * (start + ((i + 0.5) * length) / count)));
  };
  const columns = cellsAlong(part.x, part.width, preview.width / canvas.width);
  const rows = cellsAlong(part.y, part.height, preview.height / canvas.height);
  const indices = new Int32Array(columns.length * rows.length);
  let i = 0;
  for (const y of rows) {
    for (const x of columns) indices[i++] = preview.layers[owners[y * preview.width + x]]?.frame.index ?? -1;
  }
  return { width: columns.length, height: rows.length, indices };
}
