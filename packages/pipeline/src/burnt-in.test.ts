import { mean, toGrey } from '@rollstitch/core';
import { simulateClip } from '@rollstitch/simulator';
import { from, lastValueFrom, toArray } from 'rxjs';
import { analyzeClip, rectifyClip } from './index.ts';

const run = (frames, options) => lastValueFrom(from(frames).pipe(rectifyClip(options), toArray()));
const lumaOf = async (frame) => toGrey(await frame.load()).data;

test('captions stay put over a locked view and leave no ghost, also with saved motion', async () => {
  const options = { width: 480, height: 270, frameCount: 8, shake: 2 };
  const clip = simulateClip({ ...options, captions: true });
  // At this rate a few frames are enough to tell the captions from the scenery.
  const footage = { ...clip.frames[0].footage, framePeriod: 0.15 };
  const pictures = await Promise.all(clip.frames.map((frame) => frame.load()));
  const frames = clip.frames.map((frame, i) => ({ ...frame, footage, time: 0.15 * i, load: async () => pictures[i] }));
  const { motion } = await lastValueFrom(from(frames).pipe(analyzeClip({ readoutRatio: 0.8 })));

  const locked = await run(frames, { motion, lock: true });
  const [first, last, input] = await Promise.all([locked[0], locked[7], frames[7]].map(lumaOf));
  const pixels = [...input.keys()];
  const captions = pixels.filter((i) => clip.moves(7, { x: i % 480, y: Math.floor(i / 480) }));
  expect(locked[7].correction.zoom).toBeGreaterThan(1.05);
  expect(mean(captions.map((i) => Math.abs(last[i] - input[i])))).toBeLessThan(3);
  // Lettering that had moved with either frame would differ from the other by far more.
  expect(pixels.filter((i) => Math.abs(first[i] - last[i]) > 110).length).toBeLessThan(captions.length / 50);
});
