import { describe, expect, jest, test } from '@jest/globals';
import { createFrames, createGrid, createRgba, distance, mean, type FlowEstimator, type Point } from '@rollstitch/core';
import { toFlowSamples } from '@rollstitch/core/internal';
import { createRandom, type Vector3 } from '@rollstitch/math';
import { simulateMatches } from '@rollstitch/simulator';
import { from, lastValueFrom, toArray } from 'rxjs';
import { rsConstVel } from '../differential-models.ts';
import { estimateMotion } from '../estimate-motion.ts';
import { errorOf, motionOf, pairFollowing, SIZE } from '../pairs.fixture.ts';
import { ransac } from '../ransac.ts';
import { fitDepthMotion } from './depth-motion.ts';
import { correctDiffSfm, fitDiffSfm } from './diffsfm.ts';
import { epipolarProblem, errorOf as epipolarError, type EgoMotion } from './epipolar.ts';

const readout = { ratio: 0.9, direction: 'down', source: 'given' } as const;
const TURN = [0.01, -0.02, 0.015] as const;
const K = 0.6;

/** Horn's motion field over hills and valleys, timed as in the paper. The focal length is 640 pixels. */
function ownModel([vx, vy, vz]: Vector3) {
  const [wx, wy, wz] = TURN;
  const beta = (t: number) => (t + (K * t * t) / 2) * (2 / (2 + K));
  return (point: Point) => {
    const [x, y] = [(point.x - 639.5) / 640, (point.y - 359.5) / 640];
    const depth = 1 + 0.4 * Math.sin(3 * x) * Math.cos(4 * y);
    const u = (vz * x - vx) / depth - wy + wz * y + wx * x * y - wy * x * x;
    const v = (vz * y - vy) / depth + wx - wz * x - wy * x * y + wx * y * y;
    let end = point;
    for (let step = 0; step < 20; step++) {
      const share = 640 * (beta(1 + (0.9 * (end.y + 0.5)) / 720) - beta((0.9 * (point.y + 0.5)) / 720));
      end = { x: point.x + share * u, y: point.y + share * v };
    }
    return end;
  };
}

describe('the epipolar constraint', () => {
  const transfer = ownModel([0.02, 0.01, -0.02]);
  const samples = toFlowSamples(pairFollowing(transfer, 200).matches, SIZE, readout);

  test('gives v, ω and k from nine points', () => {
    const solutions = epipolarProblem(samples, 640, true).propose(Int32Array.of(0, 1, 2, 3, 4, 5, 6, 7, 8));
    const { travel, turn } = solutions.find(({ k }) => Math.abs(k - K) < 1e-6)!;
    expect(turn).toEqual(TURN.map((entry) => expect.closeTo(entry, 6)));
    expect(Math.abs(2 * travel[0] + travel[1] - 2 * travel[2])).toBeCloseTo(3, 6);
  });

  test('survives wrong flow', () => {
    const random = createRandom(3);
    const spoilt = { ...samples, v: samples.v.map((v, i) => (i % 4 ? v : v + random() - 0.5)) };
    const { turn } = ransac(epipolarProblem(spoilt, 640, true), { threshold: 0.1 })!.model;
    expect(turn).toEqual(TURN.map((entry) => expect.closeTo(entry, 4)));
  });

  test('has the derivatives that finite differences give', () => {
    const start = [0.01, 0.03, -0.02, 0.6, -0.5, 0.4, 0.2];
    const motion = (p: number[]): EgoMotion => ({ turn: [p[0], p[1], p[2]], travel: [p[3], p[4], p[5]], k: p[6] });
    const jacobian = new Float64Array(7);
    const error = epipolarError(samples, 7, motion(start), jacobian);
    for (const [i, slope] of jacobian.entries()) {
      expect((epipolarError(samples, 7, motion(start.with(i, start[i] + 1e-7))) - error) / 1e-7).toBeCloseTo(slope, 5);
    }
  });
});

describe('fitDepthMotion', () => {
  test.each<[string, Vector3]>([
    ['travels', [0.02, 0.01, -0.02]],
    ['only turns', [0, 0, 0]],
  ])('fits the flow of its own model when the camera %s', (_, travel) => {
    const transfer = ownModel(travel);
    const fit = fitDepthMotion({ size: SIZE, transfer, spacing: 8, readout, focalPx: 640 }, 0);
    expect(errorOf(fit, pairFollowing(transfer).matches)).toBeLessThan(0.01);
  });

  test('leaves a camera at rest alone', () => {
    const fit = fitDepthMotion({ size: SIZE, transfer: (point) => point, spacing: 32, readout, focalPx: 640 }, 0);
    expect(errorOf(fit, pairFollowing((point) => point).matches)).toBe(0);
  });
});

describe('the stages', () => {
  const scene = simulateMatches({ count: 400, rotationDegrees: 1, relief: 0.3 });
  const frames = createFrames({ ...SIZE, name: 'hills', frameCount: 2 }, () => createRgba(SIZE));
  const sparse = from([{ from: frames[0], to: frames[1], matches: scene.matches }]).pipe(estimateMotion(rsConstVel()));
  const trueFlow: FlowEstimator = (picture) =>
    createGrid(picture, 8, ({ x, y }) => {
      const point = { x: 2 * x + 0.5, y: 2 * y + 0.5 };
      const end = scene.transfer(point);
      return { x: (end.x - point.x) / 2, y: (end.y - point.y) / 2 };
    });
  const points = [...scene.exact].map(({ x1, y1 }) => ({ x: x1, y: y1 }));

  test('fitDiffSfm aligns a scene with depth', async () => {
    const { fit } = await lastValueFrom(sparse.pipe(fitDiffSfm({ flow: trueFlow })));
    expect(errorOf(fit, scene.exact)).toBeLessThan(0.2);
    expect(motionOf(fit).readout.ratio).toBe(1);
  });

  test('correctDiffSfm finds flow only when asked to refine, and then rectifies better', async () => {
    const flow = jest.fn(trueFlow);
    const [first] = await lastValueFrom(sparse.pipe(correctDiffSfm({ flow }), toArray()));
    expect(flow).not.toHaveBeenCalled();
    const [coarse, fine] = [first, await first.refine!()].map(({ warp }) =>
      mean(points.map((point) => distance(warp.forward(point), scene.rectified(point, 'middle')))),
    );
    expect(fine).toBeLessThan(Math.min(coarse / 3, 0.3));
  });
});
