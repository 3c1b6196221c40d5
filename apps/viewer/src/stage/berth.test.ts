import { berthOf } from './berth.ts';

const anchored = (width: number, height: number, index: number, x: number, y: number, step: [number, number]) => ({
  ...{ width, height },
  anchors: new Map([[index, { x, y, step: { x: step[0], y: step[1] } }]]),
});

test('lays a half-size, turned panorama so that the shared frame coincides', () => {
  // The second's centre is 10 px below the frame, which is along its x axis: 20 px to the right in the first.
  const berth = berthOf(anchored(1000, 400, 7, 300, 200, [1, 0]), anchored(200, 500, 7, 100, 240, [0, 0.5]), 3)!;
  expect(berth.width).toBeCloseTo(0.4);
  expect(berth.degrees).toBeCloseTo(-90);
  expect(berth.x + 0.2).toBeCloseTo(0.32);
  expect(berth.y + 0.5).toBeCloseTo(0.2);
});

test('has no answer without a shared frame', () => {
  expect(berthOf(anchored(9, 9, 0, 1, 1, [1, 0]), anchored(9, 9, 1, 1, 1, [1, 0]), 0)).toBeUndefined();
});
