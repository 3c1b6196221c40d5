import { clamp, type Readout } from '@rollstitch/core';
import type { CameraKernel } from '../kernel.ts';
import { sweepOf, type Link } from './link.ts';
import { blocksBetween, type Block, type UnknownCurve } from './unknowns.ts';

/** A link's tracks, sorted into bands of scanlines. */
export interface Bands {
  /** How each band depends on the unknowns. */
  readonly blocks: readonly (readonly Block[])[];
  /** That of its `Bands` of `assembly/equations.ts`. */
  readonly address: number;
}

/** Bands of scanlines for each period of readout: two or three to a knot. Fewer are quicker, and converge more slowly. */
export const BANDS = { calm: 7, vibrating: 40 };

/** Sorts a link's tracks into `count` bands. `shared` are the blocks that every band has. */
export function sortIntoBands(
  kernel: CameraKernel,
  link: Link,
  curves: readonly UnknownCurve[],
  readout: Readout,
  count: number,
  shared: readonly Block[],
): Bands {
  const { tracks, startTime, endTime } = link;
  const sweep = sweepOf(readout, link);
  const ofTrack = kernel.allocate(tracks.length / 4);
  const totals = sortTracks(tracks, sweep.x, sweep.y, count, kernel.bytes(ofTrack, tracks.length / 4));
  const blocks = Array.from({ length: count }, (_, band) => {
    if (totals[3 * band] === 0) return [];
    const middle = (readout.ratio * totals[3 * band + 1]) / totals[3 * band];
    const half = (readout.ratio * totals[3 * band + 2]) / totals[3 * band];
    return blocksBetween(curves, startTime + middle - half, endTime + middle + half).concat(shared);
  });
  return { blocks, address: putBands(kernel, ofTrack, blocks) };
}

/** Writes each track's band. Gives for each band its tracks' number, and the sums of their places and half flows. */
function sortTracks(
  tracks: Float32Array,
  sweepX: number,
  sweepY: number,
  count: number,
  ofTrack: Uint8Array,
): Float64Array {
  const totals = new Float64Array(3 * count);
  for (let at = 0; at < tracks.length; at += 4) {
    const middle = sweepX * tracks[at] + sweepY * tracks[at + 1];
    const band = (ofTrack[at >> 2] = clamp(Math.floor((middle + 0.5) * count), 0, count - 1));
    totals[3 * band]++;
    totals[3 * band + 1] += middle;
    totals[3 * band + 2] += (sweepX * tracks[at + 2] + sweepY * tracks[at + 3]) / 2;
  }
  return totals;
}

function putBands(kernel: CameraKernel, ofTrack: number, blocks: Bands['blocks']): number {
  const total = blocks.reduce((count, ofBand) => count + ofBand.length, 0);
  const address = kernel.allocate(4 * (5 + blocks.length));
  const first = kernel.allocate(32 * total);
  const [record, numbers] = [kernel.integers(address, 5 + blocks.length), kernel.doubles(first, 4 * total)];
  record.set([blocks.length, ofTrack, address + 16, first, 0]);
  for (let band = 0, at = 0; band < blocks.length; band++) {
    for (const block of blocks[band]) {
      numbers[at++] = block.column;
      numbers[at++] = block.first;
      numbers[at++] = block.size;
      numbers[at++] = block.share;
    }
    record[5 + band] = at / 4;
  }
  return address;
}
