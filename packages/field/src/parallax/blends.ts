import { scanTime, type BlendedFrame, type TrajectoryCorrection } from '@rollstitch/core';
import { gemanMcClureLoss } from '@rollstitch/math';
import type { Side } from './remainder.ts';

/** In frame periods: added to each scanline's distance in time, for the noise that even the nearest one has. */
const TIME_FLOOR = 0.25;
/** In grey levels. A larger scale averages more aliasing away, and lets more of a ghost through. */
const GHOST_LOSS = gemanMcClureLoss(40);

/**
 * Mixes the adjacent frames in by how near their scanlines are to the rectified moment, as linear interpolation in
 * time would, where they show the same.
 */
export function blendsOf({ frame, clock }: TrajectoryCorrection, sides: readonly Side[]): BlendedFrame[] {
  const { columns, rows, spacing } = sides[0].remainder;
  const totals = new Float32Array(columns * rows).fill(1);
  return sides.map(({ neighbour, cameraFlow, remainder, mismatch }) => {
    const vectors = remainder.vectors.slice();
    for (let i = 0; i < vectors.length; i++) vectors[i] += cameraFlow.vectors[i];
    const shares = new Float32Array(totals.length);
    for (let row = 0, vertex = 0; mismatch && row < rows; row++) {
      for (let column = 0; column < columns; column++, vertex++) {
        const here = { x: column * spacing, y: row * spacing };
        const there = { x: here.x + vectors[2 * vertex], y: here.y + vectors[2 * vertex + 1] };
        const depth = Math.min(there.x, there.y, frame.width - 1 - there.x, frame.height - 1 - there.y);
        if (!(depth >= spacing)) continue;
        const nearness =
          (Math.abs(scanTime(clock, here)) + TIME_FLOOR) / (Math.abs(scanTime(neighbour.clock, there)) + TIME_FLOOR);
        const weight = Math.min(nearness, 1) * GHOST_LOSS.weight(mismatch[vertex] * mismatch[vertex]);
        totals[vertex] += weight;
        shares[vertex] = weight / totals[vertex];
      }
    }
    return { frame: neighbour.frame, flow: { ...remainder, vectors }, shares };
  });
}
