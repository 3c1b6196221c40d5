import { scaleWarp } from '@rollstitch/core';
import { createRandom } from '@rollstitch/math';
import { firstValueFrom, of } from 'rxjs';
import { flatLayout, rmsError, shoot, waves, type Scene } from '../../scene.fixture.ts';
import { stitch } from '../stitch.ts';

const FRAME = { width: 160, height: 96 };
const NOISE = 6;
const isMiddle = ({ x }) => x > 50 && x < 150;

/** A pan of ten noisy frames, of which the first and the last are keyframes. The others are misplaced by `error`. */
async function fused(sceneOf: (index: number) => Scene, { noise = NOISE, error = 0 } = {}) {
  const random = createRandom(1);
  const offsets = Array.from({ length: 10 }, (_, i) => ({ x: 5 * i, y: 0 }));
  const amplitude = Math.sqrt(12) * noise;
  const { placements, loads } = shoot(
    FRAME,
    offsets,
    (i) => (x, y) => sceneOf(i)(x, y).map((level) => level + amplitude * (random() - 0.5)),
  );
  const others = placements
    .slice(1, -1)
    .map(({ frame }) => ({ frame, warp: scaleWarp(1, { x: 5 * frame.index + error, y: -error }) }));
  const layout = { ...flatLayout(205, 96, [placements[0], placements[9]]), others };
  return { ...(await firstValueFrom(of(layout).pipe(stitch({ exposure: false })))), loads };
}

const isKeyframe = (i: number) => i % 9 === 0;

test('frames that are misplaced and darker still halve the noise', async () => {
  const darker: Scene = (x, y) => waves(x, y).map((level) => 0.9 * level);
  const { picture, layout } = await fused((i) => (isKeyframe(i) ? waves : darker), { error: 2.3 });
  expect(rmsError(picture, waves, (point) => isMiddle(point) && point.y < 88)).toBeLessThan(NOISE / 2);
  expect(layout.others).toHaveLength(8);
});

test('what only the other frames show leaves no ghost', async () => {
  const isPerson = ({ x, y }) => x > 90 && x < 110 && y > 30 && y < 70;
  const withPerson: Scene = (x, y) => waves(x, y).map((level) => level + (isPerson({ x, y }) ? 30 : 0));
  const { picture } = await fused((i) => (isKeyframe(i) ? waves : withPerson));
  expect(rmsError(picture, waves, isPerson)).toBeLessThan(1.1 * NOISE);
});

test('blurred frames take no detail away', async () => {
  const stripes =
    (contrast: number): Scene =>
    (x, y) =>
      Array(3).fill(120 + (y > 48 ? contrast * Math.sin(2 * x) : 0));
  const { picture } = await fused((i) => stripes(isKeyframe(i) ? 24 : 10));
  expect(rmsError(picture, stripes(24), (point) => isMiddle(point) && point.y > 56)).toBeLessThan(1.1 * NOISE);
  expect(rmsError(picture, stripes(24), (point) => isMiddle(point) && point.y < 40)).toBeLessThan(NOISE / 2);
});

test('clean footage is not decoded again', async () => {
  expect((await fused(() => waves, { noise: 1 })).loads).toEqual([0, 9]);
});
