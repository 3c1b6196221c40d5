import { describe, expect, test } from '@jest/globals';
import { Matches, READOUT_DIRECTIONS } from '@rollstitch/core';
import { toFlowSamples } from '@rollstitch/core/internal';
import { solveFivePoint } from './five-point.ts';
import { ownMotion, pairFollowing, SIZE } from './pairs.fixture.ts';

const SAMPLE = Int32Array.of(0, 1, 2, 3, 4);
const solve = (matches: Matches, ratio = 1) =>
  solveFivePoint(toFlowSamples(matches, SIZE, { ratio, direction: 'down' }), SAMPLE);

describe('solveFivePoint', () => {
  test('recovers k and H in each of 500 noise-free problems', () => {
    for (let seed = 0; seed < 500; seed++) {
      const readout = { ratio: 0.3 + (seed % 8) / 10, direction: READOUT_DIRECTIONS[(seed >> 3) % 4] };
      const { model, warp } = ownMotion(seed, (seed % 31) / 10 - 0.9, readout);
      const [best] = solveFivePoint(toFlowSamples(pairFollowing(warp.forward, 5, seed).matches, SIZE, readout), SAMPLE);
      expect(best.k).toBeCloseTo(model.acceleration, 6);
      expect([...best.h]).toEqual([...model.homography].map((entry) => expect.closeTo(entry, 7)));
    }
  });

  test('gives k = 0 for a global shutter', () => {
    const { model, warp } = ownMotion(1, 0.7, { ratio: 0, direction: 'down' });
    const [best] = solve(pairFollowing(warp.forward, 5).matches, 0);
    expect(best.k).toBe(0);
    expect([...best.h]).toEqual([...model.homography].map((entry) => expect.closeTo(entry, 10)));
  });

  test('gives no motion for a camera at rest', () => {
    const [best] = solve(pairFollowing((point) => point, 5).matches);
    expect(Math.hypot(best.k, ...best.h)).toBe(0);
  });

  test('gives nothing for points on a line, or repeated ones', () => {
    const shifted = (x: number, y: number) => ({ x1: x, y1: y, x2: x + 5, y2: y });
    expect(solve(Matches.from([1, 2, 3, 4, 5].map((i) => shifted(200 * i, 100 * i))))).toEqual([]);
    expect(solve(Matches.from([1, 2, 3, 1, 2].map((i) => shifted(200 * i, 70 * i * i))))).toEqual([]);
  });
});
