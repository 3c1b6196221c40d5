import { toRgba16 } from '@rollstitch/core';
import { flatLayout, paint, pixelAt, worstError, type Scene } from '../../scene.fixture.ts';
import { fillGaps } from './fill-gaps.ts';
import { finish } from './finish.ts';

const SIZE = { width: 120, height: 60 };
const without = (isGap: (x: number, y: number) => boolean, scene: Scene, size = SIZE) =>
  paint(size, (x, y) => (isGap(x, y) ? [0, 0, 0, 0] : scene(x, y)));

test('a gap in the sky gets sky, and posts run on through one in the ground, in 16 bits too', () => {
  const scene: Scene = (x, y) => (y < 60 ? [150, 180, 240] : Array(3).fill(x % 12 < 4 ? 40 : 160));
  const picture = without((x, y) => (x > 150 && y < 25) || (x < 60 && y > 180), scene, { width: 200, height: 200 });
  const deep = toRgba16(picture);
  fillGaps(picture, deep);
  expect(worstError(picture, scene)).toBeLessThan(2);
  expect(deep.data.every((level, i) => Math.abs(level - 257 * picture.data[i]) < 257)).toBe(true);
});

describe('a crop whose corner no frame shows', () => {
  const cropOf = (scene: Scene) => {
    const warnings: string[] = [];
    const picture = without((x, y) => x < 16 && y < 14, scene);
    const framing = { layout: flatLayout(120, 60, []), fills: true };
    return { ...finish({ picture }, framing, { onWarning: (message) => warnings.push(message) }), warnings };
  };

  test('keeps everything if the corner is plain, and says so', () => {
    const { kept, pictures, warnings } = cropOf(() => [90, 120, 200]);
    expect(kept).toEqual({ x: 0, y: 0, ...SIZE });
    expect(pixelAt(pictures.picture, 0, 0)).toEqual([90, 120, 200, 255]);
    expect(warnings).toEqual([expect.stringContaining('3.1%')]);
  });

  test('invents nothing much where lines run across it', () => {
    const { kept } = cropOf((x, y) => Array(3).fill(128 + 100 * Math.sin((x + y) / 2)));
    expect(Math.max(16 - kept.x, 0) * Math.max(14 - kept.y, 0)).toBeLessThan(10);
  });
});
