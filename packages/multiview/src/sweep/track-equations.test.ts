import { createFrames, createRgba, Matches } from '@rollstitch/core';
import { NormalEquations, type Vector3 } from '@rollstitch/math';
import { RotationSpline } from './rotation-spline.ts';
import { addObservations, measureErrors, observe, SHARED_COUNT } from './track-equations.ts';
import type { TurningCamera } from './turning-camera.ts';

it.each([1, 4])('has the gradient that finite differences give, for frames %i apart', (gap) => {
  const [frame] = createFrames({ name: 'clip', width: 640, height: 360, frameCount: 1 }, () =>
    createRgba({ width: 1, height: 1 }),
  );
  const knots = { start: -1, spacing: 0.5, count: 16 };
  const turns = Array.from({ length: 15 }, (_, i): Vector3 => [0.004 * Math.sin(i), 0.01, 0.003 * Math.cos(2 * i)]);
  const matches = Matches.from([
    { x1: 100, y1: 50, x2: 80, y2: 61 },
    { x1: 590, y1: 300, x2: 565, y2: 290 },
  ]);
  const observations = observe(frame, 0, gap, matches);
  const cameraAt = (change: Float64Array): TurningCamera => {
    const [logFocal, k1, k2, x, y] = change.subarray(-SHARED_COUNT);
    const spline = new RotationSpline(knots, turns).nudged(change);
    return {
      spline,
      focal: 1.5 * Math.exp(logFocal),
      distortion: [0.05 + k1, 0.01 + k2],
      scan: { x: 0.1 + x, y: 0.7 + y },
    };
  };
  const halfCost = (change: Float64Array) => {
    measureErrors(cameraAt(change), observations);
    return observations.errors.reduce((sum, error) => sum + (error * error) / 2, 0);
  };

  const system = new NormalEquations(3 * knots.count + SHARED_COUNT);
  const zero = new Float64Array(system.size);
  addObservations(system, cameraAt(zero), observations, Infinity, 1);
  const largestTurn = Math.max(...system.rightSide.subarray(0, -SHARED_COUNT).map(Math.abs));
  system.rightSide.forEach((pull, i) => {
    const gradient = (halfCost(zero.with(i, 1e-6)) - halfCost(zero.with(i, -1e-6))) / 2e-6;
    const scale = i < 3 * knots.count ? largestTurn : Math.abs(gradient);
    expect(Math.abs(pull + gradient)).toBeLessThan(0.02 * scale);
  });
});
