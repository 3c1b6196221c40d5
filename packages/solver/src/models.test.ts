import { describe, expect, test } from '@jest/globals';
import { distance, homographyWarp, Matches, mean, READOUT_DIRECTIONS, type MotionModel } from '@rollstitch/core';
import { createRandom } from '@rollstitch/math';
import { simulateClip, simulateMatches } from '@rollstitch/simulator';
import fc from 'fast-check';
import { gsDiff, rsConstAcc, rsConstVel } from './differential-models.ts';
import { gsDisc } from './gs-disc.ts';
import { errorOf, motionOf, ownMotion, pairFollowing, SIZE } from './pairs.fixture.ts';

const wideBaseline = homographyWarp([0.8, -0.4, 300, 0.3, 0.9, -150, -2e-4, 1e-4, 1]).forward;
const CASES: [string, MotionModel, typeof wideBaseline][] = [
  ['gs-disc', gsDisc(), wideBaseline],
  ['gs-5point', gsDisc({ sampleSize: 5 }), wideBaseline],
  ['gs-moretrials', gsDisc({ maxTrials: 1250, confidence: 1 }), wideBaseline],
  ['gs-disc, unrefined', gsDisc({ refine: false }), wideBaseline],
  ['gs-diff', gsDiff(), ownMotion(1, 0, { ratio: 0, direction: 'down' }).warp.forward],
  ['rs-constvel', rsConstVel(), ownMotion(2, 0).warp.forward],
  ['rs', rsConstAcc(), ownMotion(3, 0.8).warp.forward],
  ['rs, unrefined', rsConstAcc({ refine: false }), ownMotion(3, 0.8).warp.forward],
];

function randomMatches(count: number, seed: number) {
  const random = createRandom(seed);
  return new Matches(Float64Array.from({ length: 4 * count }, (_, i) => random() * (i % 2 ? SIZE.height : SIZE.width)));
}

describe.each(CASES)('%s', (_, model, truth) => {
  const clean = pairFollowing(truth);

  test('fits data of its own model exactly', () => {
    expect(errorOf(model(clean), pairFollowing(truth, 50, 9).matches)).toBeLessThan(1e-4);
  });

  test('survives 50% outliers', () => {
    for (let seed = 0; seed < 5; seed++) {
      const fit = model({ ...clean, matches: Matches.from([...randomMatches(100, seed + 1), ...clean.matches]) }, seed);
      expect(errorOf(fit, clean.matches)).toBeLessThan(0.05);
    }
  });

  test('takes chance matches for no motion', () => {
    for (const count of [0, 1, 5, 12, 40, 300]) {
      const fit = model({ ...clean, matches: randomMatches(count, count) });
      expect(fit).toEqual({ ok: false, reason: expect.stringMatching(/^only \d+ /) });
    }
  });

  test('gives a reason or finite numbers on degenerate matches of any size', () => {
    const shapes: ((a: number, b: number) => number[])[] = [
      (a, b) => [a, b, a, b],
      (a) => [a, a, a + 0.01, a],
      () => [0.5, 0.5, 0.5, 0.5],
      (a, b) => [a, b, 0.5, 0.5],
      (a, b) => [a, b, 1 - a, b],
      (a, b) => [a, b, a, 0.3],
      (a, b) => [a / 1e6, b / 1e6, a / 1e6, b / 1e6],
      (a, b) => [a, b, a * 1e30, b],
      (a, b) => [a, b, a < 0.3 ? NaN : a, b < 0.3 ? Infinity : b],
      (a, b) => [Math.round(a), Math.round(b), Math.round(a) + 0.01, Math.round(b)],
    ];
    const side = fc.integer({ min: 1, max: 9000 });
    const chosen = fc.subarray(shapes, { minLength: 1, maxLength: 2 });
    fc.assert(
      fc.property(side, side, chosen, fc.nat(60), (width, height, mix, count) => {
        const random = createRandom(count);
        const shares = Array.from({ length: count }, (_, i) => mix[i % mix.length](random(), random())).flat();
        const matches = new Matches(Float32Array.from(shares, (share, i) => share * (i % 2 ? height : width)));
        const fit = model({ from: { width, height }, to: { width, height }, matches });
        expect(fit.ok ? Number.isFinite(errorOf(fit, fit.inliers)) : fit.reason).toBeTruthy();
      }),
      { numRuns: 40 },
    );
  });
});

describe('rsConstAcc', () => {
  test.each(READOUT_DIRECTIONS)('recovers k when the shutter runs %s', (direction) => {
    const truth = ownMotion(5, -0.45, { ratio: 0.7, direction });
    const fit = rsConstAcc({ readoutRatio: 0.7, readoutDirection: direction })(pairFollowing(truth.warp.forward));
    expect(motionOf(fit).model.acceleration).toBeCloseTo(-0.45, 5);
  });

  test('finds a camera that stops or turns back, from a poor sample too', () => {
    for (let seed = 0; seed < 40; seed++) {
      const pair = simulateMatches({ seed, acceleration: -0.7 - (seed % 4) / 10, noisePx: 1 });
      const fit = rsConstAcc({ thresholdPx: Infinity, maxTrials: 1, accelerationPrior: false })(pair);
      expect(errorOf(fit, pair.exact)).toBeLessThan(1.2);
    }
  });

  test('gives k = 0 at γ = 0', () => {
    const pair = simulateMatches({ readoutRatio: 0, acceleration: 1, noisePx: 0.5 });
    expect(motionOf(rsConstAcc({ readoutRatio: 0 })(pair)).model.acceleration).toBe(0);
  });

  test('does not read an acceleration into the noise of a slow pan', () => {
    const random = createRandom(2);
    const pair = pairFollowing(({ x, y }) => ({ x: x + 12 + random() - 0.5, y: y + random() - 0.5 }), 300);
    expect(Math.abs(motionOf(rsConstAcc()(pair)).model.acceleration)).toBeLessThan(0.05);
  });

  test('does not read one into the lens distortion of a fast pan', () => {
    const [pair] = simulateClip({ motion: 'sweep', shake: 0, frameCount: 12, barrel: 0.03, readoutRatio: 0.5 })
      .pairs()
      .slice(5);
    expect(Math.abs(motionOf(rsConstAcc({ readoutRatio: 0.5 })(pair)).model.acceleration)).toBeLessThan(0.1);
  });

  test('beats the global shutter and constant velocity on exact poses, half of them outliers', () => {
    const pairs = [0, 1, 2, 3, 4, 5].map((seed) =>
      simulateMatches({ seed, count: 300, acceleration: 1, noisePx: 0.3, outlierShare: 0.5 }),
    );
    const [accelerating, steady, global] = [rsConstAcc(), rsConstVel(), gsDisc()].map((model: MotionModel) =>
      mean(pairs.map((pair) => errorOf(model(pair), pair.exact))),
    );
    expect(accelerating).toBeLessThan(0.4);
    expect(accelerating).toBeLessThan(Math.min(steady, global) / 3);
  });

  test.each(['first', 'middle'] as const)('rectifies exact poses to the %s scanline', (reference) => {
    const pair = simulateMatches({ count: 300, acceleration: 0.5, noisePx: 0.1 });
    const { forward } = motionOf(rsConstAcc()(pair)).rectifyingWarp('from', reference);
    const points = [...pair.exact].map(({ x1, y1 }) => ({ x: x1, y: y1 }));
    const before = mean(points.map((point) => distance(point, pair.rectified(point, reference))));
    expect(mean(points.map((point) => distance(forward(point), pair.rectified(point, reference))))).toBeLessThan(
      before / 8,
    );
  });

  test('says why it cannot fit frames of two sizes', () => {
    const fit = rsConstAcc()({ ...pairFollowing((point) => point), to: { width: 720, height: 1280 } });
    expect(fit).toEqual({ ok: false, reason: expect.stringContaining('differ in size') });
  });
});

test('the threshold grows with the picture', () => {
  const inliersAt = (scale: number) => {
    const fit = gsDisc()(
      simulateMatches({ width: 640 * scale, height: 360 * scale, noisePx: 0.7 * scale, readoutRatio: 0 }),
    );
    return fit.ok ? fit.inliers.length : NaN;
  };
  expect(Math.abs(inliersAt(6) - inliersAt(1))).toBeLessThan(4);
});

test('impossible options are refused when the model is made', () => {
  expect(() => rsConstAcc({ readoutRatio: 1.2 })).toThrow(/readoutRatio/);
  expect(() => gsDiff({ thresholdPx: -1 })).toThrow(/thresholdPx/);
  expect(() => gsDisc({ maxTrials: 0 })).toThrow(/maxTrials/);
});
