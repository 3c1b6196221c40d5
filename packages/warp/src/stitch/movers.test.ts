import { createGrey } from '@rollstitch/core';
import { firstValueFrom, of } from 'rxjs';
import { flatLayout, shoot, waves, worstError, type Scene } from '../scene.fixture.ts';
import { stitch } from './stitch.ts';

const FRAME = { width: 120, height: 60 };
const OFFSETS = Array.from({ length: 7 }, (_, i) => ({ x: 5 * i, y: 0 }));

/** The first and the last frame are keyframes. */
function draw(placements, options = {}) {
  const layout = { ...flatLayout(150, 60, [placements[0], placements[6]]), others: placements.slice(1, -1) };
  return firstValueFrom(of(layout).pipe(stitch({ exposure: false, ...options })));
}

const covered =
  (isCovered: (x: number, y: number) => boolean): Scene =>
  (x, y) =>
    isCovered(x, y) ? [250, 20, 240] : waves(x, y);

describe('a passer-by who stands on one spot in both keyframes', () => {
  const withPerson = covered((x, y) => Math.abs(x - 75) < 8 && Math.abs(y - 30) < 15);
  const { placements } = shoot(FRAME, OFFSETS, (i) => (i % 6 === 0 ? withPerson : waves));

  test('is removed with the help of another frame', async () => {
    const { picture, layout } = await draw(placements, { removeMovers: true });
    expect(worstError(picture, waves)).toBeLessThan(3);
    expect(layout.placements).toHaveLength(3);
  });

  test('stays in a pinned frame', async () => {
    expect(worstError((await draw(placements, { removeMovers: true, pin: [0] })).picture, withPerson)).toBeLessThan(60);
  });
});

test('what a mask hides in every keyframe is taken from other frames', async () => {
  // Two logos, as far apart as the keyframes are, so that both hide one spot.
  const isLogo = (x, y) => y >= 20 && y < 40 && [40, 70].some((left) => x >= left && x < left + 10);
  const mask = createGrey({ width: 60, height: 30 });
  mask.data.forEach((_, i) => (mask.data[i] = isLogo(2 * (i % 60), 2 * Math.floor(i / 60)) ? 0 : 255));
  const { placements } = shoot(FRAME, OFFSETS, (i) => covered((x, y) => isLogo(x - 5 * i, y)));
  const { picture } = await draw(
    placements.map(({ frame, warp }) => ({ frame: { ...frame, mask: async () => mask }, warp })),
  );
  expect([picture.width, picture.height]).toEqual([150, 60]);
  expect(worstError(picture, waves)).toBeLessThan(3);
});
