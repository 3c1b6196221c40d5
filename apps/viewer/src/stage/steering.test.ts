import { moved, turned } from './steering.ts';

const START = { level: 1, centre: { yaw: 170, pitch: 0 } };

test('dragging the scene left and down moves the centre right and up, round the circle', () => {
  const step = { x: -100 * (Math.PI / 9), y: 100 * (Math.PI / 36) };
  expect(moved(START, step, 100)).toEqual({ level: 1, centre: { yaw: -170, pitch: 5 } });
});

test('a quarter of the way round a cylinder, the horizon falls by the whole turn', () => {
  const [reachPx, fallPx] = [100 * (Math.PI / 2), 100 * (Math.PI / 90)];
  expect(turned(START, fallPx / reachPx, reachPx, { kind: 'cylindrical', radiusPx: 100 }).level).toBe(3);
  expect(turned(START, Math.PI / 90, reachPx, { kind: 'plane' }).level).toBe(3);
});
