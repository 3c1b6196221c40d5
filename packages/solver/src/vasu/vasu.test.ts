import { describe, expect, test } from '@jest/globals';
import {
  createFrames,
  createGrid,
  createRgba,
  distance,
  mean,
  quantile,
  type FlowEstimator,
  type Point,
} from '@rollstitch/core';
import { toFlowSamples } from '@rollstitch/core/internal';
import { coveringKnots } from '@rollstitch/math';
import { simulateMatches } from '@rollstitch/simulator';
import { from, lastValueFrom, toArray } from 'rxjs';
import { rsConstVel } from '../differential-models.ts';
import { estimateMotion } from '../estimate-motion.ts';
import { errorOf, motionOf, pairFollowing, SIZE } from '../pairs.fixture.ts';
import { nearestLayer, sceneProblem, type LayeredScene } from './layered-scene.ts';
import { correctLayers, fitLayers } from './vasu.ts';

describe('a post before a wall, passed sideways', () => {
  const size = { width: 320, height: 180 };
  const [WALL, POST] = [4, 24];
  const timeOf = (frame: number, y: number) => frame + (y + 0.5) / 180;
  /** The speed of what is seen at a point and a time, in pixels a frame period. */
  const speedAt = (x: number, time: number) => (Math.abs(x - POST * time - 130) < 40 ? POST : WALL);
  const frames = createFrames({ ...size, name: 'post', frameCount: 3 }, (index) => {
    const picture = createRgba(size);
    for (let i = 0; i < 320 * 180; i++) {
      const [x, y] = [i % 320, Math.floor(i / 320)];
      const speed = speedAt(x, timeOf(index, y));
      const u = x - speed * timeOf(index, y);
      picture.data.fill(
        (speed === POST ? 180 : 70) + 30 * Math.sin(u / 3) + 25 * Math.sin(u / 7 + y / 5),
        4 * i,
        4 * i + 4,
      );
    }
    return picture;
  });
  const flowFrom =
    (frame: number, step: number): FlowEstimator =>
    (picture) =>
      createGrid(picture, 2, ({ x, y }) => ({ x: step * speedAt(x, timeOf(frame, y)), y: 0 }));
  const { matches } = pairFollowing(({ x, y }) => ({ x: x + WALL, y }));
  const pairs = from([0, 1].map((i) => ({ from: frames[i], to: frames[i + 1], matches }))).pipe(
    estimateMotion(rsConstVel()),
  );
  const points = Array.from({ length: 39 * 22 }, (_, i) => ({ x: 8 * (i % 39) + 2, y: 8 * Math.floor(i / 39) + 4 }));

  /** Where a frame saw what a global shutter sees at a point and a moment. Undefined if it was hidden. */
  function seenIn(frame: number, { x, y }: Point, moment: number) {
    const speed = speedAt(x, moment);
    const source = { x: x + speed * (timeOf(frame, y) - moment), y };
    return speedAt(source.x, timeOf(frame, y)) === speed ? source : undefined;
  }

  test.each([
    [1, 1, 'middle', 1.5],
    [2, -1, 'first', 2],
  ] as const)(
    'frame %d is rectified layer by layer, with holes where it saw nothing',
    async (index, step, reference, moment) => {
      const corrections = await lastValueFrom(
        pairs.pipe(correctLayers({ flow: flowFrom(index, step), reference }), toArray()),
      );
      const { warp, neighbours } = await corrections[index].refine!();
      const seen = points.filter((point) => seenIn(index, point, moment));
      const errors = seen.map((point) => distance(warp.inverse(point), seenIn(index, point, moment)!) || 0);
      expect(quantile(errors, 0.97)).toBeLessThan(0.01);
      expect(seen.filter((point) => Number.isNaN(warp.inverse(point).x)).length).toBeLessThan(0.02 * seen.length);

      // Masks are known to a cell, so a point counts only if its surroundings are hidden too.
      const hidden = points.filter(({ x, y }) => [-2, 2].every((aside) => !seenIn(index, { x: x + aside, y }, moment)));
      const isFilledRightly = (point: Point) => {
        const filler = neighbours.find((neighbour) => !Number.isNaN(neighbour.warp.inverse(point).x))!;
        const truth = seenIn(filler.frame.index, point, moment);
        return Number.isNaN(warp.inverse(point).x) && truth && distance(filler.warp.inverse(point), truth) < 0.05;
      };
      expect(hidden.length).toBeGreaterThan(5);
      expect(hidden.filter(isFilledRightly).length).toBeGreaterThan(0.9 * hidden.length);
    },
  );
});

test("follows an accelerating camera past the simulator's plane", async () => {
  const scene = simulateMatches({ count: 300, rotationDegrees: 1.5, acceleration: 0.5 });
  const flow: FlowEstimator = (picture) =>
    createGrid(picture, 8, ({ x, y }) => {
      const point = { x: 2 * x + 0.5, y: 2 * y + 0.5 };
      const end = scene.transfer(point);
      return { x: (end.x - point.x) / 2, y: (end.y - point.y) / 2 };
    });
  const { fit } = await lastValueFrom(from([scene]).pipe(estimateMotion(rsConstVel()), fitLayers({ flow })));
  expect(errorOf(fit, scene.exact)).toBeLessThan(0.1);
  const { forward } = motionOf(fit).rectifyingWarp('from', 'middle');
  const [before, after] = [(point: Point) => point, forward].map((map) =>
    mean([...scene.exact].map(({ x1: x, y1: y }) => distance(map({ x, y }), scene.rectified({ x, y }, 'middle')))),
  );
  expect(after).toBeLessThan(before / 5);
});

test('the fit has the gradient that finite differences give', () => {
  const { matches, readout } = simulateMatches({ count: 6 });
  const samples = toFlowSamples(matches, SIZE, readout);
  const knots = coveringKnots(0, 2, 0.5);
  // A steady camera, on which the prior does not pull.
  const poses = Float64Array.from(
    { length: 6 * knots.count },
    (_, i) => 0.01 * Math.floor(i / 6) * Math.sin(1 + (i % 6)),
  );
  const scene: LayeredScene = {
    knots,
    poses,
    planes: [
      [0.2, -0.1, 1],
      [-0.5, 0.3, -0.4],
    ],
  };
  const { system, linearise, move } = sceneProblem(samples, scene, 1e6, 1);
  const cost = (state: LayeredScene) =>
    samples.x.reduce((sum, _, i) => sum + nearestLayer(samples, i, state).squaredError, 0);
  linearise(scene, system, 0);
  system.rightSide.forEach((value, i) => {
    const [below, above] = [-1e-6, 1e-6].map((nudge) =>
      cost(move(scene, new Float64Array(system.size).with(i, nudge))),
    );
    expect(value).toBeCloseTo((below - above) / 4e-6, 7);
  });
});
