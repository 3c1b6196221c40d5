import { readFileSync } from 'node:fs';
import { distance, mean, shrink, toGrey, toRgba, turnUpright, uprightSize, uprightWarp } from '@rollstitch/core';
import { simulateClip } from '@rollstitch/simulator';
import { fitTrajectory } from '@rollstitch/solver';
import fc from 'fast-check';
import { from, lastValueFrom, toArray } from 'rxjs';
import { analyzeClip } from '../analyze-clip.ts';
import { followFrames } from '../follow-frames.ts';
import { readMotion } from './read-motion.ts';

/** The fixture is what version 1 saved of this clip. It must never be made again. */
const FILMED = { width: 320, height: 180, frameCount: 14, shake: 2, vibration: [{ hertz: 75, degrees: 0.25 }] };
const VERSION_1 = readFileSync(new URL('./motion-v1.fixture.json', import.meta.url), 'utf8');
const clip = simulateClip(FILMED);
const POINTS = [20, 160, 300].flatMap((x) => [15, 60, 110, 165].map((y) => ({ x, y })));

const read = (text, frames = clip.frames) =>
  lastValueFrom(from(frames).pipe(readMotion(new File([text], 'saved.json'))));
const correct = (motion, frames = clip.frames) =>
  lastValueFrom(from(frames).pipe(followFrames({ motion }), fitTrajectory({ motion }), toArray()));
const redrawn = (draw, shape = {}) =>
  clip.frames.map((frame) => ({ ...frame, ...shape, load: async () => draw(toRgba(await frame.load())) }));
const edited = (edit) => {
  const content = JSON.parse(VERSION_1);
  edit(content);
  return JSON.stringify(content);
};
const errorOf = (corrections, truth) =>
  mean(corrections.flatMap(({ frame, warp }) => POINTS.map((p) => distance(warp.forward(p), truth(frame.index, p)))));

test('a file of version 1 rectifies its clip, and any part of it', async () => {
  const unrectified = clip.frames.map((frame) => ({ frame, warp: { forward: (point) => point } }));
  for (const frames of [clip.frames, clip.frames.slice(4, 9)]) {
    const corrections = await correct(await read(VERSION_1, frames), frames);
    expect(corrections.map(({ frame }) => frame.index)).toEqual(frames.map(({ index }) => index));
    expect(errorOf(corrections, clip.rectified)).toBeLessThan(errorOf(unrectified, clip.rectified) / 4);
  }
});

test('a motion that is known is saved as it is, and is then taken for its clip', async () => {
  const motion = await read(VERSION_1);
  const { motionFile } = await lastValueFrom(from(clip.frames).pipe(analyzeClip({ motion })));
  expect(await read(motionFile())).toEqual(motion);
});

test('saving moves no pixel, and gives other programs the true orientations', async () => {
  const lens = { focal: clip.focalPx / 160, distortion: [], centre: { x: 0, y: 0 }, source: 'given' };
  const { motion, motionFile } = await lastValueFrom(from(clip.frames).pipe(analyzeClip({ lens, readoutRatio: 0.8 })));
  const direct = await correct(motion);
  expect(errorOf(await correct(await read(motionFile())), (i, p) => direct[i].warp.forward(p))).toBeLessThan(1e-3);

  // Where the first frame would see what the middle of each frame sees, were there no shutter to roll.
  const calm = simulateClip({ ...FILMED, vibration: [], readoutRatio: 0.8 });
  for (const { index, timestamp, orientation } of JSON.parse(motionFile()).frames) {
    const [w, x, y, z] = orientation;
    const ray = [2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)];
    const seen = { x: 159.5 + (clip.focalPx * ray[0]) / ray[2], y: 89.5 + (clip.focalPx * ray[1]) / ray[2] };
    expect(distance(seen, calm.rectified(0, calm.transfer(index, 0, { x: 159.5, y: 89.5 })))).toBeLessThan(1);
    expect(timestamp).toBeCloseTo(index / 30, 5);
  }
});

test('it serves a smaller, paler and noisy copy, and its text in any encoding', async () => {
  const copy = redrawn(
    (picture) => {
      const grey = shrink(toGrey(picture), 2);
      const levels = Array.from(grey.data, (level, i) => 30 + 0.7 * level + ((i * 7919) % 9));
      return { ...grey, format: 'rgba', data: Uint8Array.from(levels.flatMap((level) => [level, level, level, 255])) };
    },
    { width: 160, height: 90 },
  );
  const windows = Buffer.from(`\ufeff${VERSION_1.replaceAll('\n', '\r\n')}`, 'utf16le');
  expect(await read(windows, copy)).toEqual(await read(VERSION_1));
});

test.each([2, 3, 5, 6, 8])('it serves a copy that is stored with the orientation %i', async (orientation) => {
  const stored = { ...uprightSize({ ...FILMED, orientation }), orientation };
  const frames = redrawn((picture) => turnUpright(picture, { 6: 8, 8: 6 }[orientation] ?? orientation), stored);
  const travelling = edited(({ shots: [shot] }) => {
    shot.travel = { start: -1, spacing: 16, count: 4, controls: Array.from({ length: 20 }, (_, i) => Math.sin(i * i)) };
  });
  const [plain, turned] = [
    await correct(await read(travelling)),
    await correct(await read(travelling, frames), frames),
  ];
  const { forward, inverse } = uprightWarp(stored);
  expect(errorOf(plain, (i, point) => forward(turned[i].warp.forward(inverse(point))))).toBeLessThan(1e-3);
});

test.each([
  ['another take of the scene', simulateClip({ ...FILMED, seed: 1 }).frames],
  ['a copy that starts two frames later', clip.frames.slice(2).map((frame, index) => ({ ...frame, index }))],
  ['a clip of another shape', clip.frames.map((frame) => ({ ...frame, pixelAspect: 0.75 }))],
])('it is refused for %s', (_, frames) =>
  expect(read(VERSION_1, frames)).rejects.toThrow(/^Cannot use saved.json: it holds the motion of another clip/),
);

test.each([
  ['', 'it is empty'],
  [VERSION_1.slice(0, 500), 'it is cut off'],
  [VERSION_1.replace('"period":', '"period"'), 'not valid JSON in line 5'],
  ['{"frames": []}', 'not a motion file'],
  [edited((file) => (file.version = 2)), 'version 2.*Update'],
  [edited((file) => file.frames.splice(10)), 'covers frames 0 to 9 .* not frame 10'],
  [edited((file) => (file.readout.ratio = '0,8')), 'at readout.ratio, expected number'],
  [edited((file) => delete file.lens.focal), 'lens.focal is missing'],
  [edited((file) => (file.shots[0].vibraton = {})), 'shots.0.vibraton is no part'],
  [edited((file) => file.shots[0].turn.controls.pop()), 'at shots.0.turn, expected 3 controls'],
  [edited((file) => file.frames.reverse()), 'comes after'],
  [edited((file) => (file.frames[5].shot = 1)), 'frame 5 is not in shot 1'],
  [edited((file) => (file.frames[13].time = 99)), 'frame 13 has an impossible time'],
])('bad file %# is refused by name', (text, reason) =>
  expect(read(text)).rejects.toThrow(new RegExp(`^Cannot use saved.json: .*${reason}`)),
);

test('a file that is cut off anywhere is refused', () =>
  fc.assert(
    fc.asyncProperty(fc.nat(VERSION_1.trim().length - 1), (length) =>
      expect(read(VERSION_1.slice(0, length))).rejects.toMatchObject({ code: 'unreadable-input' }),
    ),
    { numRuns: 20 },
  ));
