import { createFrames, createGrey, loadDeep, scaleWarp } from '@rollstitch/core';
import type { Correction, DeepPicture, Frame, Picture } from '@rollstitch/core';
import { createLike, planeShapesOf } from '@rollstitch/core/internal';
import { lastValueFrom, of } from 'rxjs';
import { rectify } from './rectify.ts';

const SIZE = { width: 96, height: 64 };
const colour = { matrix: 'bt709', fullRange: true } as const;
const FORMATS = {
  rgba: { format: 'rgba' },
  yuv420: { format: 'yuv420', colour },
  '10-bit 4:2:2': { format: 'yuv', bits: 10, chroma: '4:2:2', colour },
  rgba16: { format: 'rgba16' },
} as unknown as Record<string, Picture | DeepPicture>;

const within = (margin: number) => (x: number, y: number) =>
  x >= 40 - margin && x < 52 + margin && y >= 24 - margin && y < 32 + margin;
const [isGraphic, isMasked] = [within(0), within(2)];
const MASK = createGrey(SIZE);
MASK.data.forEach((_, i) => (MASK.data[i] = isMasked(i % SIZE.width, Math.floor(i / SIZE.width)) ? 0 : 255));

/** A picture whose every plane has the given level, from 0 to 1, at each point. */
function paint(like: Picture | DeepPicture, levelAt: (x: number, y: number) => number) {
  const picture = createLike(like, SIZE);
  for (const { start, width, height, channels, subsampling, bits } of planeShapesOf(picture, SIZE)) {
    for (let i = 0; i < width * height * channels; i++) {
      const [x, y] = [Math.floor(i / channels) % width, Math.floor(i / channels / width)];
      const level = i % channels === 3 ? 1 : levelAt(x * subsampling.x, y * subsampling.y);
      picture.data[start + i] = Math.round(level * (2 ** bits - 1));
    }
  }
  return picture;
}

function filmed(like: Picture | DeepPicture, scenery: (x: number, y: number) => number, index: number): Frame {
  const picture = paint(like, (x, y) => (isGraphic(x, y) ? 1 : scenery(x, y)));
  const frame = createFrames({ name: 'edited.mp4', ...SIZE, frameCount: 2 }, () => picture as Picture)[index];
  const isDeep = like.format === 'yuv' || like.format === 'rgba16';
  if (isDeep) Object.assign(frame.load, { deep: async () => picture });
  return { ...frame, burntIn: async () => MASK };
}

/** The largest difference, in 8-bit levels, away from the picture's edges. */
async function errorOf(correction: Omit<Correction, 'readout' | 'weak'>, truth: Picture | DeepPicture) {
  const readout = { ratio: 0, direction: 'down', source: 'given' } as const;
  const drawn = await loadDeep(await lastValueFrom(of({ ...correction, readout, weak: false }).pipe(rectify())));
  const inner = paint(truth, (x, y) => Number(x > 24 && x < 72 && y > 16 && y < 56));
  const [{ bits }] = planeShapesOf(truth, SIZE);
  return (
    Math.max(...[...drawn.data].map((value, i) => inner.data[i] && Math.abs(value - truth.data[i]))) / 2 ** (bits - 8)
  );
}

describe.each(Object.entries(FORMATS))('burnt-in graphics in %s', (_, like) => {
  const shift = (x: number, y: number) => scaleWarp(1, { x, y });
  const moved = (scenery: (x: number, y: number) => number) =>
    paint(like, (x, y) => (isGraphic(x, y) ? 1 : scenery(x - 8, y - 14)));

  test('stay put, and the scenery that they hid comes from a neighbour', async () => {
    const scenery = (x: number, y: number) => 0.4 + 0.2 * Math.sin(x / 3) * Math.cos(y / 2);
    const neighbours = [{ frame: filmed(like, (x, y) => scenery(x - 20, y), 1), warp: shift(-12, 14) }];
    const correction = { frame: filmed(like, scenery, 0), warp: shift(8, 14), neighbours };
    expect(await errorOf(correction, moved(scenery))).toBeLessThanOrEqual(1);
  });

  test('leave no ghost where no neighbour saw beneath them', async () => {
    const scenery = (x: number, y: number) => 0.2 + x / 400 + y / 300;
    const correction = { frame: filmed(like, scenery, 0), warp: shift(8, 14), neighbours: [] };
    expect(await errorOf(correction, moved(scenery))).toBeLessThanOrEqual(2);
  });
});
