import { restrain, WIDE_GAZE, type Surround } from './gaze.ts';

const arc: Surround = { kind: 'spherical', width: 3000, height: 601, radiusPx: 1000, horizonY: 200, wraps: false };

test('the widest view fills the height of the panorama', () => {
  expect(restrain(WIDE_GAZE, arc, 1)).toEqual({ yaw: 0, pitch: expect.closeTo(0.1), field: expect.closeTo(0.6) });
});

test('stops at the end of an arc, and goes on round a circle', () => {
  const far = { yaw: 9, pitch: 0, field: 0.4 };
  expect(restrain(far, arc, 1).yaw).toBeCloseTo(1.5 - 0.2);
  expect(restrain(far, { ...arc, wraps: true }, 1).yaw).toBe(9);
});
