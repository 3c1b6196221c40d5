import { createRgba, type RgbaPicture } from '@rollstitch/core';

/** A picture at half the size, rounded up. A pixel is opaque if all its four are, and otherwise clear. */
export function halve({ width, height, data }: RgbaPicture): RgbaPicture {
  const half = createRgba({ width: Math.ceil(width / 2), height: Math.ceil(height / 2) });
  const target = half.data;
  for (let y = 0, to = 0; y < height; y += 2) {
    const down = y + 1 < height ? 4 * width : 0;
    for (let x = 0, i = 4 * y * width; x < width; x += 2, i += 8, to += 4) {
      const right = x + 1 < width ? 4 : 0;
      for (let c = 0, k = i; c < 3; c++, k++) {
        target[to + c] = (data[k] + data[k + right] + data[k + down] + data[k + down + right] + 2) >> 2;
      }
      if ((data[i + 3] & data[i + 3 + right] & data[i + 3 + down] & data[i + 3 + down + right]) === 255)
        target[to + 3] = 255;
    }
  }
  return half;
}
