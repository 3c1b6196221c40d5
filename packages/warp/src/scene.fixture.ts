import { createFrames, createRgba, scaleWarp } from '@rollstitch/core';
import type { Frame, Layout, Picture, Placement, Point, RgbaPicture, Size } from '@rollstitch/core';

/** A colour at each point of the plane: red, green, blue and perhaps alpha. */
export type Scene = (x: number, y: number) => readonly number[];

/** Smooth enough for bicubic interpolation to be right to a level, and repeating every 640 columns. */
export const waves: Scene = (x, y) => {
  const turn = (2 * Math.PI * x) / 640;
  return [
    120 + 40 * Math.sin(17 * turn) + 25 * Math.cos(y / 5),
    110 + 45 * Math.sin(9 * turn + y / 9),
    100 + 30 * Math.cos(23 * turn - y / 7) + 20 * Math.sin(2 * turn),
  ];
};

export function paint(size: Size, scene: Scene): RgbaPicture {
  const picture = createRgba(size);
  const bytes = new Uint8ClampedArray(picture.data.buffer);
  for (let y = 0, i = 0; y < size.height; y++) {
    for (let x = 0; x < size.width; x++, i += 4) {
      const colour = scene(x, y);
      for (let c = 0; c < 4; c++) bytes[i + c] = colour[c] ?? 255;
    }
  }
  return picture;
}

export function pixelAt({ width, data }: RgbaPicture, x: number, y: number): number[] {
  return [...data.subarray(4 * (y * width + x), 4 * (y * width + x + 1))];
}

/** The largest difference of any channel between a picture and a scene, at the pixels that count. */
export function worstError(picture: RgbaPicture, scene: Scene, counts = (point: Point) => point.x >= 0): number {
  let worst = 0;
  for (let y = 0, i = 0; y < picture.height; y++) {
    for (let x = 0; x < picture.width; x++, i += 4) {
      if (!counts({ x, y })) continue;
      const colour = scene(x, y);
      for (let c = 0; c < 4; c++) worst = Math.max(worst, Math.abs(picture.data[i + c] - (colour[c] ?? 255)));
    }
  }
  return worst;
}

/** Frames of one size, each seeing its scene from an offset, and the indices of the frames loaded so far. */
export function shoot(
  size: Size,
  offsets: readonly Point[],
  sceneOf: (index: number) => Scene = () => waves,
  develop: (picture: RgbaPicture) => Picture = (picture) => picture,
): { frames: Frame[]; placements: Placement[]; loads: number[] } {
  const loads: number[] = [];
  const frames = createFrames({ name: 'scene', ...size, frameCount: offsets.length }, (index) => {
    loads.push(index);
    const scene = sceneOf(index);
    return develop(paint(size, (x, y) => scene(x + offsets[index].x, y + offsets[index].y)));
  });
  return { frames, loads, placements: frames.map((frame, i) => ({ frame, warp: scaleWarp(1, offsets[i]) })) };
}

/** The root of the mean squared difference of the colours between a picture and a scene, at the pixels that count. */
export function rmsError(picture: RgbaPicture, scene: Scene, counts = (point: Point) => point.x >= 0): number {
  const truth = paint(picture, scene).data;
  let [sum, count] = [0, 0];
  for (let i = 0; i < truth.length; i += 4) {
    if (!counts({ x: (i / 4) % picture.width, y: (i / 4 / picture.width) | 0 })) continue;
    for (let c = 0; c < 3; c++, count++) sum += (picture.data[i + c] - truth[i + c]) ** 2;
  }
  return Math.sqrt(sum / count);
}

export function flatLayout(width: number, height: number, placements: readonly Placement[]): Layout {
  return { width, height, placements, projection: { kind: 'plane' } };
}
