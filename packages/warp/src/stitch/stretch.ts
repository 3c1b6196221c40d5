import type { Size, Warp } from '@rollstitch/core';

/** The warp from a picture to its copy of another size, with their outer edges in line. */
export function stretchWarp(from: Size, to: Size): Warp {
  const [scaleX, scaleY] = [to.width / from.width, to.height / from.height];
  return {
    forward: ({ x, y }) => ({ x: (x + 0.5) * scaleX - 0.5, y: (y + 0.5) * scaleY - 0.5 }),
    inverse: ({ x, y }) => ({ x: (x + 0.5) / scaleX - 0.5, y: (y + 0.5) / scaleY - 0.5 }),
  };
}
