import { withKernel } from '../kernel.ts';

/** Binary descriptors, one after another. At most 65,535. */
export interface Descriptors {
  readonly bits: Uint32Array;
  /** 32-bit words in each: an even number, up to 30. */
  readonly words: number;
}

/**
 * The index pairs of the descriptors that are each other's nearest, where the second nearest in `to` is clearly
 * further: the nearest's Hamming distance is less than `ratio` times its own.
 */
export function matchDescriptors(from: Descriptors, to: Descriptors, ratio: number): [from: number, to: number][] {
  const { words } = from;
  const count = from.bits.length / words;
  const candidateCount = to.bits.length / words;
  if (candidateCount === 0) return [];
  const padded = 4 * Math.ceil(candidateCount / 4);
  const interleaved = new Uint32Array(padded * words);
  for (let i = 0; i < candidateCount; i++) {
    for (let k = 0; k < words; k++) interleaved[(i & ~3) * words + 4 * k + (i & 3)] = to.bits[i * words + k];
  }
  return withKernel((kernel) => {
    const nearest = kernel.allocate(8 * count);
    const back = kernel.put(new Int32Array(padded).fill(-1));
    kernel.call.findNearest(
      kernel.put(from.bits),
      count,
      kernel.put(interleaved),
      candidateCount,
      words,
      nearest,
      back,
    );
    const keys = kernel.integers(nearest, 2 * count);
    const backKeys = kernel.integers(back, candidateCount);
    const pairs: [number, number][] = [];
    for (let i = 0; i < count; i++) {
      const other = keys[2 * i] & 0xffff;
      const isDistinct = keys[2 * i] >>> 16 < ratio * (keys[2 * i + 1] >>> 16);
      if (isDistinct && (backKeys[other] & 0xffff) === i) pairs.push([i, other]);
    }
    return pairs;
  });
}
