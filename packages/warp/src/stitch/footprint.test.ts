import { scaleWarp, type Warp } from '@rollstitch/core';
import { shoot } from '../scene.fixture.ts';
import { footprintOf } from './footprint.ts';

const CANVAS = { width: 360, height: 180 };
const [frame] = shoot({ width: 41, height: 41 }, [{ x: 0, y: 0 }]).frames;

test('a box across the wrap starts on the canvas and runs past its edge', () => {
  const box = footprintOf({ frame, warp: scaleWarp(1, { x: -10, y: 50 }) }, CANVAS, true);
  expect(box).toEqual({ x: 348, y: 48, width: 45, height: 45 });
});

test('a frame that looks at the zenith takes the whole top of a sphere', () => {
  const radians = Math.PI / 180;
  const warp: Warp = {
    forward: ({ x, y }) => ({ x: Math.atan2(y - 20, x - 20) / radians, y: Math.hypot(x - 20, y - 20) }),
    inverse: ({ x, y }) => ({ x: 20 + y * Math.cos(x * radians), y: 20 + y * Math.sin(x * radians) }),
  };
  expect(footprintOf({ frame, warp }, CANVAS, true)).toEqual({ x: 0, y: 0, width: 360, height: 32 });
});
