import { distance, mean, quantile, toGrey } from '@rollstitch/core';
import { denseFlow } from '@rollstitch/features';
import { fitParallax } from '@rollstitch/field';
import { simulateClip } from '@rollstitch/simulator';
import { fitTrajectory } from '@rollstitch/solver';
import { rectify } from '@rollstitch/warp';
import { from, lastValueFrom, toArray } from 'rxjs';

const SIZE = { width: 400, height: 224, frameCount: 5 };
const PROBES = Array.from({ length: 37 * 19 }, (_, i) => ({ x: 20 + 10 * (i % 37), y: 20 + 10 * Math.floor(i / 37) }));

const run = (values, ...stages) => lastValueFrom(from(values).pipe(...stages, toArray()));
const refine = async (correction) => (await run([correction], fitParallax({ flow: denseFlow })))[0].refine();
const errors = (clip, { warp }, points = PROBES) => points.map((p) => distance(warp.forward(p), clip.rectified(2, p)));
const middleOf = async (clip) => (await run(clip.pairs({ noisePx: 0.05 }), fitTrajectory({ readoutRatio: 0.8 })))[2];

describe('a passing tram', () => {
  const clip = simulateClip({ ...SIZE, movingObject: true, fieldOfViewDegrees: 40, noise: 3 });

  test('is straightened as well from the pictures alone as from tracks', async () => {
    const tracked = await middleOf(clip);
    const bare = { ...tracked, neighbours: tracked.neighbours.map((each) => ({ ...each, matches: undefined })) };
    const [rigid, withTracks, without] = [tracked, await refine(tracked), await refine(bare)].map((warps) =>
      mean(errors(clip, warps)),
    );
    expect(without).toBeLessThan(0.4 * rigid);
    expect(without).toBeLessThan(1.1 * withTracks);
  });

  test('comes nearer its truth with the neighbours blended in', async () => {
    const correction = await middleOf(clip);
    const [warps, truth] = [await refine(correction), toGrey(await clip.truth[2].load()).data];
    const squaredError = async (blends) => {
      const [frame] = await run([{ ...correction, ...warps, blends }], rectify());
      return mean(Array.from(toGrey(await frame.load()).data, (level, i) => (level - truth[i]) ** 2));
    };
    expect(await squaredError(warps.blends)).toBeLessThan(0.95 * (await squaredError([])));
  });
});

test('a head that travels with a shaking camera keeps its shape, and the scenery is straightened', async () => {
  const clip = simulateClip({ ...SIZE, selfie: true, shake: 3 });
  const rigid = await middleOf(clip);
  const warps = await refine(rigid);
  const [head, scenery] = [true, false].map((moves) => PROBES.filter((point) => clip.moves(2, point) === moves));
  expect(mean(errors(clip, rigid, head))).toBeGreaterThan(1);
  expect(quantile(errors(clip, warps, head), 0.9)).toBeLessThan(0.15);
  expect(quantile(errors(clip, warps, scenery), 0.75)).toBeLessThan(0.15);
});
