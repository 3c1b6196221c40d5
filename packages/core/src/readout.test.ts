import { resolveReadout, scanClock, scanTime } from './readout.ts';

test.each([
  ['down', { x: 50, y: -0.5 }, { x: 7, y: 59.5 }],
  ['up', { x: 50, y: 59.5 }, { x: 7, y: -0.5 }],
  ['right', { x: -0.5, y: 3 }, { x: 99.5, y: 40 }],
  ['left', { x: 99.5, y: 3 }, { x: -0.5, y: 40 }],
])('a shutter running %s takes the ratio from one edge to the other', (direction, first, last) => {
  const clock = scanClock({ ratio: 0.8, direction }, { width: 100, height: 60 });
  expect(scanTime(clock, first)).toBeCloseTo(0);
  expect(scanTime(clock, last)).toBeCloseTo(0.8);
});

test('a readout is given, assumed or refused', () => {
  expect(resolveReadout({ readoutRatio: 0 }, 1)).toEqual({ ratio: 0, direction: 'down', source: 'given' });
  expect(resolveReadout({ readoutDirection: 'up' }, 1)).toEqual({ ratio: 1, direction: 'up', source: 'assumed' });
  expect(() => resolveReadout({ readoutRatio: NaN }, 1)).toThrow('from 0 to 1 for readoutRatio, but got NaN');
});
