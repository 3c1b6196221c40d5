import { createRgba, distance, mean, median, toGrey } from '@rollstitch/core';
import { denseFlow, trackCorners } from '@rollstitch/features';
import { fitParallax } from '@rollstitch/field';
import { simulateClip } from '@rollstitch/simulator';
import { fitTrajectory } from '@rollstitch/solver';
import { from, identity, lastValueFrom, toArray } from 'rxjs';
import { analyzeMotion, findMethod, matchFrames, rectifyClip } from './index.ts';

const SIZE = { width: 400, height: 224 };
const GIVEN = { readoutRatio: 0.8 };
const PROBES = Array.from({ length: 19 * 10 }, (_, i) => ({ x: 20 + 20 * (i % 19), y: 20 + 20 * Math.floor(i / 19) }));

const run = (values, ...stages) => lastValueFrom(from(values).pipe(...stages, toArray()));

async function psnr(frame, truth) {
  const [a, b] = [toGrey(await frame.load()).data, toGrey(await truth.load()).data];
  return 10 * Math.log10(255 ** 2 / mean(Array.from(a, (value, i) => (value - b[i]) ** 2)));
}

/** The mean distance from the truth, in the middle frame, of the probes that `counts` picks. */
async function errorWith(clip, parallax, counts = () => true) {
  const correction = (await run(clip.frames, trackCorners(), fitTrajectory(GIVEN), parallax))[2];
  const { warp } = (await correction.refine?.()) ?? correction;
  return mean(PROBES.filter(counts).map((point) => distance(warp.forward(point), clip.rectified(2, point))));
}

test('from pixels alone, shaky frames approach their truth and the readout is found', async () => {
  const clip = simulateClip({ ...SIZE, shake: 3, frameCount: 10 });
  const rectified = await run(clip.frames, rectifyClip());
  expect(rectified[0].correction.readout.ratio).toBeCloseTo(0.8, 1);
  expect(await psnr(rectified[4], clip.truth[4])).toBeGreaterThan((await psnr(clip.frames[4], clip.truth[4])) + 10);
});

test('footage of a global shutter comes out byte for byte', async () => {
  const { frames } = simulateClip({ ...SIZE, shake: 3, readoutRatio: 0, frameCount: 8 });
  const rectified = await run(frames, rectifyClip());
  expect(Buffer.compare((await rectified[3].load()).data, (await frames[3].load()).data)).toBe(0);
});

test('parallax is reduced by the tracks, and further by dense flow', async () => {
  const clip = simulateClip({ ...SIZE, motion: 'travel', frameCount: 5 });
  const rigid = await errorWith(clip, identity);
  const sparse = await errorWith(clip, fitParallax());
  const dense = await errorWith(clip, fitParallax({ flow: denseFlow }));
  expect(sparse).toBeLessThan(0.7 * rigid);
  expect(dense).toBeLessThan(sparse);
});

test('a passing tram is straightened without dragging the street', async () => {
  const clip = simulateClip({ ...SIZE, movingObject: true, frameCount: 5 });
  const onTram = (point) => clip.moves(2, point);
  const dense = fitParallax({ flow: denseFlow });
  expect(await errorWith(clip, dense, onTram)).toBeLessThan(0.4 * (await errorWith(clip, identity, onTram)));
  expect(await errorWith(clip, dense, (point) => !onTram(point))).toBeLessThan(0.1);
});

test('a cut, a repeat and blank frames are all found in the pixels, and no frame is lost', async () => {
  const here = simulateClip({ ...SIZE, shake: 3, frameCount: 8 }).frames;
  const elsewhere = simulateClip({ ...SIZE, motion: 'circle', frameCount: 120 }).frames.slice(60, 63);
  const blank = { ...here[0], load: async () => createRgba(SIZE) };
  const shown = [...here.slice(0, 3), here[2], here[3], blank, blank, here[6], here[7], ...elsewhere];
  const frames = shown.map((frame, index) => ({ ...frame, index, time: index / 30 }));

  const [analysis] = await run(frames, trackCorners(), analyzeMotion(GIVEN));
  const where = (flag) => analysis.frames.filter((frame) => frame[flag]).map(({ index }) => index);
  expect([where('repeated'), where('weak'), where('cut')]).toEqual([[3], [5, 6], [9]]);

  const rectified = await run(frames, rectifyClip({ ...GIVEN, stabilize: 0.5 }));
  const pictures = await Promise.all(rectified.map((frame) => frame.load()));
  expect(pictures).toHaveLength(frames.length);
  expect(Buffer.compare(pictures[3].data, pictures[2].data)).toBe(0);
});

test('analysis measures the distortion and the speed of a pan', async () => {
  const clip = simulateClip({ ...SIZE, motion: 'sweep', shake: 0, turnDegrees: 10, frameCount: 6 });
  const [{ frames }] = await run(clip.pairs(), analyzeMotion(GIVEN));
  const centre = { x: 199.5, y: 111.5 };
  const speed = clip.transfer(2, 3, centre).x - centre.x;
  expect(frames[2].velocity.x).toBeCloseTo(speed, 0);
  // Scanlines are on average a quarter of the readout from the middle one; the picture's sides move a little faster.
  expect(frames[2].distortionPx / Math.abs((speed * 0.8) / 4)).toBeCloseTo(1.15, 1);
});

test('the warp between frames takes points that it has not seen to their match', async () => {
  const clip = simulateClip({ ...SIZE, motion: 'walk', shake: 2, frameCount: 5 });
  const aligned = await run(clip.pairs({ noisePx: 0.05 }), findMethod('auto').align(GIVEN));
  expect(aligned).toHaveLength(4);
  const { forward, inverse } = aligned[1].fit.motion.warp;
  expect(median(PROBES.map((p) => distance(forward(p), clip.transfer(1, 2, p))))).toBeLessThan(0.08);
  expect(Math.max(...PROBES.map((p) => distance(inverse(forward(p)), p)))).toBeLessThan(0.01);
});

describe('photos', () => {
  const clip = simulateClip({ ...SIZE, motion: 'sweep', frameCount: 3, turnDegrees: 36, readoutRatio: 0 });
  const footage = { ...clip.frames[0].footage, kind: 'images' };
  const photos = clip.frames.map((frame) => ({ ...frame, footage, focalPx: 350 }));

  test('are left as they are by rectifying, with a warning that names them', async () => {
    const warnings = [];
    const rectified = await run(photos, rectifyClip({ onWarning: (warning) => warnings.push(warning) }));
    expect(Buffer.compare((await rectified[1].load()).data, (await photos[1].load()).data)).toBe(0);
    expect(warnings[0]).toContain(`${photos[0].name} and ${photos[1].name} are too far apart`);
  });

  test('are aligned both ways without a trajectory', async () => {
    const aligned = await run(photos, matchFrames(), findMethod('auto').align({}));
    const { warp } = aligned.find(({ from, to }) => from.index === 0 && to.index === 1).fit.motion;
    const errors = PROBES.map((point) => distance(warp.inverse(clip.transfer(0, 1, point)), point));
    expect(median(errors)).toBeLessThan(0.5);
    expect(Math.max(...errors)).toBeLessThan(5);
  });
});
