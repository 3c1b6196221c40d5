import { describe, expect, test } from '@jest/globals';
import { mean } from '@rollstitch/core';
import { createRandom, gaussian } from '@rollstitch/math';
import { ransac, type RansacProblem } from './ransac.ts';

/** The value that most of some numbers lie close to. The first `inlierCount` lie round 7. */
function levelProblem(count: number, inlierCount: number): RansacProblem<number> {
  const random = createRandom(1);
  const values = Array.from({ length: count }, (_, i) =>
    i < inlierCount ? 7 + 0.1 * gaussian(random) : 10 + 990 * random(),
  );
  const meanOf = (indices: Int32Array) => mean(Array.from(indices, (i) => values[i]));
  return {
    count,
    sampleSize: 2,
    propose: (sample) => [meanOf(sample)],
    measure: (level, indices, errors) => indices.forEach((index, i) => (errors[i] = (values[index] - level) ** 2)),
    refine: (_, inliers) => meanOf(inliers),
  };
}

describe('ransac', () => {
  test('finds every inlier, in order, and refines on them', () => {
    const { model, inliers } = ransac(levelProblem(2000, 400), { threshold: 0.5 })!;
    expect([...inliers]).toEqual([...Array(400).keys()]);
    expect(Math.abs(model - 7)).toBeLessThan(0.015);
  });

  test('stops as soon as the share of inliers allows', () => {
    expect(ransac(levelProblem(500, 450), { threshold: 0.5 })!.trials).toBe(30);
    expect(ransac(levelProblem(500, 100), { threshold: 0.5 })!.trials).toBe(
      Math.ceil(Math.log(0.001) / Math.log(0.96)),
    );
    expect(ransac(levelProblem(500, 500), { threshold: 0.5, confidence: 1, maxTrials: 250 })!.trials).toBe(250);
  });

  test('depends on the seed and nothing else', () => {
    const run = (seed: number) => ransac({ ...levelProblem(500, 300), refine: undefined }, { threshold: 0.5, seed });
    expect(run(3)).toEqual(run(3));
    expect(run(3)!.model).not.toBe(run(4)!.model);
  });

  test('gives nothing for too few data or degenerate samples', () => {
    expect(ransac(levelProblem(1, 1), { threshold: 1 })).toBeUndefined();
    expect(ransac({ ...levelProblem(50, 50), propose: () => [] }, { threshold: 1 })).toBeUndefined();
  });

  test('keeps the sample when a refinement goes astray', () => {
    expect(ransac({ ...levelProblem(50, 40), refine: () => NaN }, { threshold: 0.5 })!.model).toBeCloseTo(7, 0);
  });

  test('refuses options that would never end', () => {
    expect(() => ransac(levelProblem(9, 9), { threshold: 1, maxTrials: Infinity })).toThrow(/maxTrials/);
    expect(() => ransac(levelProblem(9, 9), { threshold: NaN })).toThrow(/threshold/);
  });
});
