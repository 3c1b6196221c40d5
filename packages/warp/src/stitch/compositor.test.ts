import { homographyWarp } from '@rollstitch/core';
import fc from 'fast-check';
import { flatLayout, paint, shoot, waves } from '../scene.fixture.ts';
import { Compositor } from './compositor.ts';
import { drawLayer } from './layers.ts';
import { multiBandBlend } from './multi-band-blend.ts';
import { graphCutSeams } from './seams.ts';

const FRAME = { width: 120, height: 90 };

test('the picture does not depend on the tiles or on the order of the frames', () => {
  const pictures = [0, 1, 2].map((i) => paint(FRAME, (x, y) => waves(x + 50 * i, y).map((level) => level + 9 * i)));
  const placements = shoot(FRAME, Array(3).fill({ x: 0, y: 0 })).frames.map((frame, i) => ({
    frame,
    warp: homographyWarp([1, -0.04 * i, 50 * i + 0.3, 0.04 * i, 1, 3.2, 0, 0, 1]),
  }));
  const layout = flatLayout(223, 105, placements);
  const size = { width: 50, height: 24 };
  const layers = placements.map((placement, i) => ({
    ...drawLayer(pictures[i], placement, layout, size),
    pinned: false,
  }));
  const preview = { ...size, wraps: false, layers };
  const blend = multiBandBlend()(preview, graphCutSeams()(preview));
  const draw = (tilePx: number, order: number[]) => {
    const compositor = new Compositor(layout, preview, blend, 'rgba', tilePx);
    for (const i of order) compositor.draw(i, pictures[i], placements[i].warp, ({ x }) => [1 + x / 200, 1, 0.9]);
    return compositor.picture.data;
  };
  const whole = draw(256, [0, 1, 2]);
  fc.assert(
    fc.property(fc.integer({ min: 9, max: 128 }), fc.shuffledSubarray([0, 1, 2], { minLength: 3 }), (tilePx, order) => {
      // Only rounding differs.
      expect(draw(tilePx, order).every((level, i) => Math.abs(level - whole[i]) <= 1)).toBe(true);
    }),
    { numRuns: 10 },
  );
});
