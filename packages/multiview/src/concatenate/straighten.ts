import { centreOf, createGrid, displacementWarp, IDENTITY_WARP, longerSide, sampleGrid } from '@rollstitch/core';
import type { Frame, Placement, Warp } from '@rollstitch/core';
import { boundsOf } from './bounds.ts';
import { closestHomography } from './chain.ts';
import { thinOut } from './thin-out.ts';

/** Frames that have a say lie this share of a frame apart. */
const STRIDE = 0.05;
/** A frame's say is a Gaussian round its centre, with this standard deviation as a share of its sides. */
const SIGMA = 0.15;
/** Cells to a frame's longer side. */
const CELLS = 48;
/** A frame's say reaches this many cells past its edge, so that the panorama's own edge lies inside the mesh. */
const MARGIN_CELLS = 12;

/**
 * The warp of a canvas that takes out the bending of a long chain of fields.
 *
 * The chain shows the whole scene from the middle frame's viewpoint, so the parallax of a hundred pairs adds up, and
 * what stands in front drags the wall behind it out of shape. Here each place moves to where the frames that look
 * straight at it would put it if they were not bent. All frames move alike, so they stay aligned.
 *
 * @param ownPicture The warp from a frame to the picture whose straight lines are to stay straight.
 */
export function straighten(placements: readonly Placement[], ownPicture: (frame: Frame) => Warp): Warp {
  const guides = thinOut(placements, STRIDE);
  if (guides.every(({ warp }) => warp.detailPx === undefined)) return IDENTITY_WARP;
  const spacing = longerSide(guides[0].frame) / CELLS;
  const margin = MARGIN_CELLS * spacing;
  const canvas = boundsOf(guides);
  const [left, top] = [canvas.x - margin, canvas.y - margin];
  const shifts = createGrid({ width: canvas.width + 2 * margin, height: canvas.height + 2 * margin }, spacing);
  const { columns, rows, vectors } = shifts;
  const weights = new Float64Array(columns * rows);

  for (const guide of guides) {
    const { frame, warp } = guide;
    const own = ownPicture(frame).forward;
    const unbent = closestHomography(frame, warp.forward, own)?.forward;
    if (!unbent) continue;
    const centre = centreOf(frame);
    const { x, y, width, height } = boundsOf([guide]);
    const [firstColumn, firstRow] = [Math.floor((x - canvas.x) / spacing), Math.floor((y - canvas.y) / spacing)];
    const endColumn = Math.min(firstColumn + width / spacing + 2 * MARGIN_CELLS + 1, columns);
    const endRow = Math.min(firstRow + height / spacing + 2 * MARGIN_CELLS + 1, rows);
    for (let row = firstRow; row < endRow; row++) {
      for (let column = firstColumn; column < endColumn; column++) {
        const vertex = { x: left + column * spacing, y: top + row * spacing };
        const pixel = warp.inverse(vertex);
        const squaredOffset = ((pixel.x - centre.x) / frame.width) ** 2 + ((pixel.y - centre.y) / frame.height) ** 2;
        if (!(squaredOffset < 1)) continue;
        const target = unbent(own(pixel));
        if (Number.isNaN(target.x)) continue;
        const at = row * columns + column;
        const weight = Math.exp(-squaredOffset / (2 * SIGMA * SIGMA));
        const share = weight / (weights[at] += weight);
        vectors[2 * at] += share * (target.x - vertex.x - vectors[2 * at]);
        vectors[2 * at + 1] += share * (target.y - vertex.y - vectors[2 * at + 1]);
      }
    }
  }
  return { ...displacementWarp(({ x, y }) => sampleGrid(shifts, { x: x - left, y: y - top })), detailPx: spacing };
}
