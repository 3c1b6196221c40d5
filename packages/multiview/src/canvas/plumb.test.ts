import { createFrames, createYuv } from '@rollstitch/core';
import { norm, normalised, rotationMatrix, rotationVector, transform } from '@rollstitch/math';
import fc from 'fast-check';
import { turned } from '../views/view.ts';
import { plumb, square } from './plumb.ts';

const SIZE = { width: 400, height: 240 };
const FOCAL_PX = 300;
const DEGREE = Math.PI / 180;

/** A view whose axes the scene is turned from by `error`. `shade` gives the scene's brightness, from −1 to 1. */
function viewOf(error, shade) {
  const toRay = ({ x, y }) => [x - 199.5, y - 119.5, FOCAL_PX];
  const picture = createYuv(SIZE, { matrix: 'bt709', fullRange: true });
  for (let i = 0; i < SIZE.width * SIZE.height; i++) {
    const [x, y, z] = transform(error, toRay({ x: i % SIZE.width, y: Math.floor(i / SIZE.width) }));
    picture.data[i] = 128 + 100 * shade(Math.atan2(x, z), y / Math.hypot(x, z));
  }
  const [frame] = createFrames({ name: 'wall', ...SIZE, frameCount: 1 }, () => picture);
  return { frame, toRay, toPixel: () => ({ x: NaN, y: NaN }) };
}

const run = (view) => plumb([view], new AbortController().signal);

it('stands vertical edges upright, whatever roll and tilt were left', async () => {
  const angle = fc.integer({ min: -45, max: 45 }).map((tenths) => (tenths / 10) * DEGREE);
  const holds = async (tilt, roll) => {
    const error = rotationMatrix([tilt, 0, roll]);
    const view = viewOf(error, (longitude) => Math.sin(120 * longitude));
    const [plumbed] = turned([view], await run(view));
    for (const x of [0, 399]) {
      const truth = normalised(transform(error, view.toRay({ x, y: 0 })));
      expect(Math.abs(normalised(plumbed.toRay({ x, y: 0 }))[1] - truth[1])).toBeLessThan(0.25 * DEGREE);
    }
  };
  await fc.assert(fc.asyncProperty(angle, angle, holds), { numRuns: 8 });
});

it('takes out a roll that even scattered edges share', async () => {
  const wavy = (longitude, height) => Math.sin(120 * (longitude + 0.003 * Math.sin(16 * height)));
  const roll = rotationVector(await run(viewOf(rotationMatrix([0, 0, 4.5 * DEGREE]), wavy)))[2];
  expect(Math.abs(roll / DEGREE - 4.5)).toBeLessThan(1.5);
});

it.each([
  ['vertical', (longitude) => Math.sin(120 * longitude)],
  ['horizontal', (longitude, height) => Math.sin((120 * height) / Math.cos(longitude))],
])('squares a mosaic by its %s edges', async (_, shade) => {
  const roll = await square([viewOf(rotationMatrix([0, 0, 3 * DEGREE]), shade)], new AbortController().signal);
  expect(rotationVector(roll)[2] / DEGREE).toBeCloseTo(3, 0);
});

it.each([
  ['a blank scene', () => 0],
  ['one leaning pole', (longitude, height) => Math.exp(-((80 * (longitude - 0.08 * height)) ** 2))],
  ['trunks that lean every way', (longitude, height) => Math.sin(120 * (longitude + 0.012 * Math.sin(11 * height)))],
])('is not swayed by %s', async (_, shade) => {
  const view = viewOf(rotationMatrix([0, 0, 0]), shade);
  expect(norm(rotationVector(await run(view)))).toBe(0);
});
