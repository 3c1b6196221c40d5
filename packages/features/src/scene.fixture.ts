import { createFrames, createGrey, createYuv, distance, scaleWarp } from '@rollstitch/core';
import type { Frame, GreyPicture, Matches, Point, Size, Warp } from '@rollstitch/core';
import { createRandom } from '@rollstitch/math';

/** The grey level at any place of an endless plane. */
export type Scene = (point: Point) => number;

export const SIZE: Size = { width: 320, height: 240 };

/** Smooth noise with detail from 4 to 64 pixels, times `zoom`. */
export function noiseScene(seed: number, zoom = 1): Scene {
  const table = Float32Array.from({ length: 256 * 256 }, createRandom(seed));
  const at = (x: number, y: number): number => table[(y & 255) * 256 + (x & 255)] - 0.5;
  const ease = (t: number): number => t * t * (3 - 2 * t);
  return (point) => {
    let value = 128;
    for (let cell = 4; cell <= 64; cell *= 2) {
      const [u, v] = [point.x / (cell * zoom) + 7.3 * cell, point.y / (cell * zoom) + 3.7 * cell];
      const [x, y] = [Math.floor(u), Math.floor(v)];
      const [s, t] = [ease(u - x), ease(v - y)];
      const upper = (1 - s) * at(x, y) + s * at(x + 1, y);
      value += 70 * ((1 - t) * upper + t * ((1 - s) * at(x, y + 1) + s * at(x + 1, y + 1)));
    }
    return value;
  };
}

export function shift(x: number, y: number): Warp {
  return scaleWarp(1, { x, y });
}

export function moved(scene: Scene, { inverse }: Warp): Scene {
  return (point) => scene(inverse(point));
}

export function paint(scene: Scene, size = SIZE): GreyPicture {
  const picture = createGrey(size);
  const clamped = new Uint8ClampedArray(picture.data.buffer);
  for (let i = 0; i < clamped.length; i++) clamped[i] = scene({ x: i % size.width, y: Math.floor(i / size.width) });
  return picture;
}

/** A video with one frame for each scene. */
export function film(scenes: readonly Scene[], size = SIZE): Frame[] {
  return createFrames({ name: 'test.mp4', ...size, frameCount: scenes.length }, (index) => {
    const picture = createYuv(size, { matrix: 'bt709', fullRange: true });
    picture.data.set(paint(scenes[index], size).data);
    return picture;
  });
}

/** How far each match ends from the truth. */
export function errorsOf(matches: Matches, { forward }: Pick<Warp, 'forward'>): number[] {
  return Array.from(matches, ({ x1, y1, x2, y2 }) => distance(forward({ x: x1, y: y1 }), { x: x2, y: y2 }));
}
