import { createFrames, Matches } from '@rollstitch/core';
import fc from 'fast-check';
import { holdOut, stretchesOf } from './selection.ts';

const framesOf = (frameCount) => createFrames({ name: 'clip', width: 2, height: 2, frameCount }, () => undefined);

test('a quarter of the matches is held out, at most 500, and none is lost or shared', () => {
  const [from, to] = framesOf(2);
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 3000 }), fc.integer(), (count, seed) => {
      const matches = new Matches(Float64Array.from({ length: 4 * count }, (_, i) => i >> 2));
      const { training, heldOut } = holdOut({ from, to, matches }, seed);
      expect(heldOut).toHaveLength(Math.min(500, count >> 2));
      expect([...training.matches, ...heldOut].map(({ x1 }) => x1).sort((a, b) => a - b)).toEqual([
        ...Array(count).keys(),
      ]);
    }),
    { numRuns: 25 },
  );
});

test('stretches stay within the clip and the budget, and share no pair', () => {
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 900 }), fc.integer({ min: 1, max: 700 }), (frameCount, maxPairs) => {
      const firsts = stretchesOf(framesOf(frameCount), maxPairs).flatMap((stretch) => stretch.slice(0, -1));
      expect(new Set(firsts).size).toBe(firsts.length);
      expect(firsts.length).toBeLessThanOrEqual(maxPairs);
      expect(firsts.length).toBeGreaterThanOrEqual(0.98 * Math.min(maxPairs, frameCount - 1));
    }),
  );
});
