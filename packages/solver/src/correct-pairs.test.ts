import { describe, expect, test } from '@jest/globals';
import { distance, Matches, mean, outlineOf, READOUT_DIRECTIONS, type FramePair } from '@rollstitch/core';
import { simulateClip } from '@rollstitch/simulator';
import { from, lastValueFrom, toArray } from 'rxjs';
import { correctPairs, type CorrectPairsOptions } from './correct-pairs.ts';
import { rsConstAcc } from './differential-models.ts';
import { estimateMotion } from './estimate-motion.ts';

const correct = (pairs: FramePair[], options: CorrectPairsOptions) =>
  lastValueFrom(from(pairs).pipe(estimateMotion(rsConstAcc(options)), correctPairs(options), toArray()));
const PAN = { motion: 'sweep', turnDegrees: 18, frameCount: 7, shake: 0 } as const;
const POINTS = outlineOf({ width: 640, height: 360 }, 4);

describe('correctPairs', () => {
  test.each(READOUT_DIRECTIONS)(
    'brings every frame near its truth when the shutter runs %s',
    async (readoutDirection) => {
      const clip = simulateClip({ ...PAN, readoutDirection });
      const corrections = await correct(clip.pairs(), { readoutRatio: clip.readout.ratio, readoutDirection });
      expect(corrections.map(({ frame }) => frame)).toEqual(clip.frames);
      const [before, after] = [false, true].map((rectify) =>
        mean(
          corrections.flatMap(({ warp }, i) =>
            POINTS.map((p) => distance(rectify ? warp.forward(p) : p, clip.rectified(i, p))),
          ),
        ),
      );
      expect(after).toBeLessThan(before / 8);
    },
  );

  test('places two neighbours on each side where the frame has the same scene', async () => {
    const clip = simulateClip(PAN);
    const { warp, neighbours } = (await correct(clip.pairs(), { readoutRatio: clip.readout.ratio }))[3];
    expect(neighbours.map(({ frame }) => frame.index)).toEqual([4, 2, 5, 1]);
    const point = { x: 300, y: 40 };
    for (const neighbour of neighbours) {
      const seen = clip.transfer(3, neighbour.frame.index, point);
      expect(distance(neighbour.warp.inverse(warp.forward(point)), seen)).toBeLessThan(0.3);
    }
  });

  test('passes a blank frame through with one warning, and fills nothing across it', async () => {
    const pairs = simulateClip(PAN)
      .pairs()
      .map((pair, i) => (i === 2 || i === 3 ? { ...pair, matches: new Matches() } : pair));
    const warnings: string[] = [];
    const corrections = await correct(pairs, { onWarning: (message) => warnings.push(message) });
    expect(corrections.map(({ weak }) => weak)).toEqual([false, false, false, true, false, false, false]);
    expect(corrections[3].warp.inverse({ x: 5, y: 6 })).toEqual({ x: 5, y: 6 });
    expect(corrections[2].neighbours.map(({ frame }) => frame.index)).toEqual([1, 0]);
    expect(warnings).toEqual([expect.stringMatching(/frame 3, where only 0 points were matched/)]);
  });

  test.each([[2], [0], [5], [1, 3], [2, 3]])(
    'keeps every frame that is in a pair, without pairs %j',
    async (...gone) => {
      const clip = simulateClip(PAN);
      const pairs = clip
        .pairs()
        .filter((_, i) => !gone.includes(i))
        .map((pair) => ({ ...pair, from: { ...pair.from }, to: { ...pair.to } }));
      const corrections = await correct(pairs, { readoutRatio: clip.readout.ratio });
      const kept = new Set(pairs.flatMap(({ from, to }) => [from.index, to.index]));
      expect(corrections.map(({ frame }) => frame.index)).toEqual([...kept]);
      const point = { x: 300, y: 40 };
      for (const { frame, warp, neighbours } of corrections) {
        for (const neighbour of neighbours) {
          const seen = clip.transfer(frame.index, neighbour.frame.index, point);
          expect(distance(neighbour.warp.inverse(warp.forward(point)), seen)).toBeLessThan(0.5);
        }
      }
    },
  );

  test('reports the given readout even if no pair can be fitted', async () => {
    const [pair] = simulateClip(PAN).pairs();
    const corrections = await correct([{ ...pair, matches: new Matches() }], { readoutRatio: 0.4 });
    expect(corrections.map(({ readout }) => readout.ratio)).toEqual([0.4, 0.4]);
  });
});
