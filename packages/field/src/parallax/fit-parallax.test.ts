import { jest } from '@jest/globals';
import {
  createFrames,
  createGrid,
  createRgba,
  distance,
  IDENTITY_WARP,
  Matches,
  mean,
  scanTime,
} from '@rollstitch/core';
import type { Point, TrajectoryCorrection } from '@rollstitch/core';
import { createRandom, gaussian } from '@rollstitch/math';
import { firstValueFrom, of } from 'rxjs';
import { fitParallax } from './fit-parallax.ts';

const SIZE = { width: 320, height: 240 };
const FRAMES = createFrames({ name: 'exact', ...SIZE, frameCount: 3 }, () => createRgba(SIZE));
const POINTS = Array.from({ length: 31 * 23 }, (_, i) => ({ x: 10 + 10 * (i % 31), y: 10 + 10 * Math.floor(i / 31) }));
const clockAt = (step: number) => ({ perX: 0, perY: 1 / SIZE.height, offset: step - 0.5 });

/** Where the point that is at `start` at time 0 lies at another time. */
type Scene = (start: Point, time: number) => Point;

function seenIn(step: number, scene: Scene, start: Point) {
  let point = start;
  for (let i = 0; i < 20; i++) point = scene(start, scanTime(clockAt(step), point));
  return point;
}

/** The middle frame of a camera that is taken to stand still, with exact tracks to the frames `steps` away. */
function correctionOf(scene: Scene, steps: number[], noise = () => 0) {
  const neighbours = steps.map((step) => {
    const matches = Matches.from(
      POINTS.map((start) => {
        const [own, other] = [seenIn(0, scene, start), seenIn(step, scene, start)];
        return { x1: own.x, y1: own.y, x2: other.x + noise(), y2: other.y + noise() };
      }),
    );
    const placement = { frame: FRAMES[1 + step], warp: IDENTITY_WARP, clock: clockAt(step) };
    return { ...placement, earlier: step < 0, matches: step < 0 ? matches.reversed() : matches };
  });
  const readout = { ratio: 1, direction: 'down', source: 'given' };
  const own = { frame: FRAMES[1], warp: IDENTITY_WARP, clock: clockAt(0) };
  return { ...own, neighbours, readout, weak: false } as unknown as TrajectoryCorrection;
}

async function refined(correction: TrajectoryCorrection, flow?) {
  return (await firstValueFrom(of(correction).pipe(fitParallax({ flow })))).refine!();
}

async function errorOf(scene: Scene, steps: number[]) {
  const { warp } = await refined(correctionOf(scene, steps));
  const inner = POINTS.filter(({ x, y }) => x > 60 && x < 260 && y > 40 && y < 200);
  return mean(inner.map((start) => distance(warp.inverse(start), seenIn(0, scene, start))));
}

test('two sides undo a constant acceleration', async () => {
  expect(await errorOf(({ x, y }, time) => ({ x: x + 6 * time + 2 * time * time, y }), [-1, 1])).toBeLessThan(0.02);
});

test.each([-1, 1])('one side, %i frame away, undoes a drive toward the scene', async (step) => {
  // Linear interpolation of the flow would err by 0.3 px.
  const drive: Scene = ({ x, y }, time) => ({
    x: -100 + (x + 100) / (1 - 0.05 * time),
    y: 130 + (y - 130) / (1 - 0.05 * time),
  });
  expect(await errorOf(drive, [step])).toBeLessThan(0.03);
});

test('noisy tracks do not call for dense flow, and parallax of their size does', async () => {
  const random = createRandom(1);
  const flow = jest.fn((from) => createGrid(from, 8));
  await refined(
    correctionOf(
      (start) => start,
      [-1, 1],
      () => 0.9 * gaussian(random),
    ),
    flow,
  );
  expect(flow).not.toHaveBeenCalled();
  await refined(
    correctionOf(({ x, y }, time) => ({ x: x + 2.5 * time, y }), [-1, 1]),
    flow,
  );
  expect(flow).toHaveBeenCalledTimes(2);
});

test('without tracks, no picture is loaded unless `parallaxPx` calls for it', async () => {
  const load = jest.fn(FRAMES[1].load);
  const withParallax = (parallaxPx: number) => {
    const { frame, neighbours, ...rest } = correctionOf((start) => start, [-1, 1]);
    const bare = neighbours.map((each) => ({ ...each, matches: undefined, parallaxPx }));
    return refined({ ...rest, frame: { ...frame, load }, neighbours: bare }, (from) => createGrid(from, 8));
  };
  await withParallax(0.2);
  expect(load).not.toHaveBeenCalled();
  await withParallax(2);
  expect(load).toHaveBeenCalledTimes(1);
});
