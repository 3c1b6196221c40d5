import type { Size } from '@rollstitch/core';

/** The sums over the square round each pixel, of any number of values a pixel. */
export function pool(values: Float32Array, { width, height }: Size, radius: number): Float32Array {
  const sumAlong = (source: Float32Array, step: number, lineLength: number): Float32Array => {
    const sums = source.slice();
    for (let start = 0; start < source.length; start += lineLength) {
      for (let offset = step; offset <= radius * step; offset += step) {
        for (let i = start; i < start + lineLength - offset; i++) {
          sums[i] += source[i + offset];
          sums[i + offset] += source[i];
        }
      }
    }
    return sums;
  };
  const rowLength = values.length / height;
  return sumAlong(sumAlong(values, rowLength / width, rowLength), rowLength, values.length);
}
