import type { Shrunken, Side } from './remainder.ts';

/** A patch is sampled at the corners of a square of two pixels. */
const TAPS = 4;

/**
 * For each vertex of a side, by how many grey levels its patch differs from that at the end of its flow. It is large
 * where the other picture hides the point, or the flow is wrong. A change of exposure does not count.
 */
export function measureMismatch(side: Side, own: Shrunken, other: Shrunken): Float32Array {
  const [here, there] = [readPatches(own, side, 0), readPatches(other, side, 1)];
  let ownSum = 1;
  let otherSum = 1;
  for (let k = 0; k < here.length; k += TAPS) {
    ownSum += here[k];
    otherSum += there[k];
  }
  const gain = ownSum / otherSum;
  const mismatch = new Float32Array(here.length / TAPS);
  for (let k = 0; k < here.length; k++) mismatch[(k / TAPS) | 0] += Math.abs(here[k] - gain * there[k]) / TAPS;
  return mismatch;
}

/** For each vertex, the levels round the place to which `share` of its flow takes it, held inside the picture. */
function readPatches({ grey, factor }: Shrunken, { cameraFlow: camera, remainder }: Side, share: number): Float32Array {
  const { columns, rows, spacing, vectors: rest } = remainder;
  const { width, height, data } = grey;
  const patches = new Float32Array(TAPS * columns * rows);
  for (let row = 0, i = 0, k = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, i += 2) {
      const x = (column * spacing + share * (camera.vectors[i] + rest[i]) + 0.5) / factor - 1.5;
      const y = (row * spacing + share * (camera.vectors[i + 1] + rest[i + 1]) + 0.5) / factor - 1.5;
      const left = Math.max(0, Math.min(x, width - 4));
      const top = Math.max(0, Math.min(y, height - 4));
      const s = left - (left | 0);
      const t = top - (top | 0);
      const corner = (top | 0) * width + (left | 0);
      for (let tap = 0; tap < TAPS; tap++) {
        const at = corner + 2 * (tap & 1) + (tap & 2) * width;
        const upper = data[at] + s * (data[at + 1] - data[at]);
        patches[k++] = upper + t * (data[at + width] + s * (data[at + width + 1] - data[at + width]) - upper) || 0;
      }
    }
  }
  return patches;
}
