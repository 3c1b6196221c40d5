import { describe, expect, test } from '@jest/globals';
import { distance, Matches, mean, median, toGrey, type Frame } from '@rollstitch/core';
import { trackCorners } from '@rollstitch/features';
import { concatenate } from '@rollstitch/multiview';
import { simulateClip } from '@rollstitch/simulator';
import { estimateMotion, gsDisc } from '@rollstitch/solver';
import { rectify } from '@rollstitch/warp';
import { from, lastValueFrom, toArray } from 'rxjs';
import { findMethod as named, METHODS } from '../methods.ts';

const clip = simulateClip({ motion: 'sweep', turnDegrees: 12, frameCount: 4, shake: 0, width: 320, height: 180 });
const options = { readoutRatio: clip.readout.ratio };
const pairs = await lastValueFrom(from(clip.frames).pipe(trackCorners(), toArray()));

async function psnr(frame: Frame, truth: Frame) {
  const [a, b] = [toGrey(await frame.load()).data, toGrey(await truth.load()).data];
  return 10 * Math.log10(255 ** 2 / mean(Array.from(a, (value, i) => (value - b[i]) ** 2)));
}

test.each([
  ...METHODS.slice(1).map(({ name }) => [name, 'auto'] as const),
  ...['rs-apap', 'gs-disc', 'lao'].map((name) => [name, 'cylindrical'] as const),
])('%s aligns the first frame of a pan with the last, at projection %s', async (name, projection) => {
  const layout = await lastValueFrom(from(pairs).pipe(named(name).arrange({ ...options, projection })));
  expect(layout.projection.kind).toBe(projection === 'auto' ? 'plane' : projection);
  const [first, last] = [layout.placements[0].warp, layout.placements.at(-1)!.warp];
  const errors = [...clip.matches(0, 3)].map(({ x1, y1, x2, y2 }) =>
    distance(first.forward({ x: x1, y: y1 }), last.forward({ x: x2, y: y2 })),
  );
  expect(median(errors)).toBeLessThan(0.5);
});

test('literal keeps the field to the inliers, and tune lets it follow a wobble more closely', async () => {
  const wobble = (y: number) => 2 * Math.sin(y / 14);
  const points = Array.from({ length: 40 * 36 }, (_, i) => ({ x1: 8 * (i % 40), y1: 5 * Math.floor(i / 40) }));
  const matches = Matches.from(points.map(({ x1, y1 }) => ({ x1, y1, x2: x1 + wobble(y1), y2: y1 })));
  const errors = [];
  for (const protocol of [{ tune: true }, {}, { literal: true }]) {
    const { fit } = await lastValueFrom(from([{ ...pairs[0], matches }]).pipe(named('rs-apap').align(protocol)));
    if (!fit.ok) throw new Error(fit.reason);
    errors.push(mean([...matches].map(({ x1, y1, x2 }) => Math.abs(fit.motion.warp.forward({ x: x1, y: y1 }).x - x2))));
  }
  expect(errors[0]).toBeLessThan(errors[1] / 2);
  expect(errors[1]).toBeLessThan(errors[2] / 1.5);
});

describe.each(['rs-apap', 'rs', 'rs-constvel', 'diffsfm', 'lao', 'vasu', 'rs-mesh', 'rs-mixture'])('%s', (name) => {
  test('brings rendered frames close to their truth', async () => {
    const rectified = await lastValueFrom(from(pairs).pipe(named(name).correct!(options), rectify(), toArray()));
    expect(await psnr(rectified[1], clip.truth[1])).toBeGreaterThan((await psnr(clip.frames[1], clip.truth[1])) + 8);
  });

  test('names the method that can stabilise', () => {
    expect(() => named(name).correct!({ stabilize: 0.5 })).toThrow(/cannot stabilise.*can: auto/);
  });
});

test('a global-shutter method names those that can rectify', () => {
  expect(named('gs-disc').correct).toBeUndefined();
  expect(() => named('gs-disc').arrange({ rectify: true })).toThrow(/gs-disc cannot rectify.*auto, rs-apap/);
});

test('a rolling-shutter method warns, once, when it is given photos', async () => {
  const photos = clip.frames.map((frame): Frame => ({ ...frame, footage: { ...frame.footage, kind: 'images' } }));
  const matches = Matches.from([...pairs[0].matches].map((match) => ({ ...match, x2: match.x1 - 150, y2: match.y1 })));
  const apart = from([0, 1].map((i) => ({ from: photos[i], to: photos[i + 1], matches })));
  const warnings: string[] = [];
  await lastValueFrom(apart.pipe(named('rs').arrange({ onWarning: (message) => warnings.push(message) })));
  expect(warnings).toEqual([expect.stringMatching(/too far apart for rs.*auto or apap/)]);
});

test('a caller without types is told that a discrete homography cannot rectify', () => {
  const layout = from(pairs).pipe(estimateMotion(gsDisc()), concatenate({ rectify: true }));
  return expect(lastValueFrom(layout)).rejects.toThrow(/rectify/);
});
