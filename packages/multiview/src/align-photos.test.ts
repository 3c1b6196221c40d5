import { distance, homographyWarp, quantile } from '@rollstitch/core';
import { fitHomography } from '@rollstitch/math';
import { simulateClip } from '@rollstitch/simulator';
import { alignPhotos } from './align-photos.ts';
import { createScene, direction, drawn, onCanvas, path, run, runAll, seamErrors, spread } from './scene.fixture.ts';

function allPairs({ frames, pair }: ReturnType<typeof createScene>) {
  return frames.flatMap((_, b) =>
    frames.slice(0, b).map((_, a) => {
      const matched = pair(a, b);
      const homography = matched.matches.length >= 15 && fitHomography(matched.matches);
      const fit = homography
        ? ({ ok: true, motion: { homography, warp: homographyWarp(homography) }, inliers: matched.matches } as const)
        : ({ ok: false, reason: 'too few matches' } as const);
      return { ...matched, fit };
    }),
  );
}

it('levels photos in any order, of mixed sizes, zooms and orientations', async () => {
  const scene = createScene([
    { yaw: 70, pitch: 8, width: 1280, height: 720, focalPx: 1100 },
    { yaw: 0, pitch: 8 },
    { yaw: 130, pitch: 8, focalPx: 450 },
    { yaw: 100, pitch: 8, orientation: 6 },
    { yaw: 35, pitch: 8 },
    { yaw: 50, pitch: 8, roll: 90 },
  ]);
  const layout = await run(allPairs(scene), alignPhotos());
  expect(drawn(layout)).toEqual([0, 1, 2, 3, 4, 5]);
  expect(layout.projection.kind).toBe('cylindrical');
  expect(layout.focalPx! / 550).toBeCloseTo(1, 1);
  expect(quantile(seamErrors(layout, scene.transfer), 0.95)).toBeLessThan(0.7);
  expect(spread([0, 40, 80, 130].map((yaw) => onCanvas(layout, scene, direction(yaw, 0)).y))).toBeLessThan(4);
});

it('closes a circle of photos, and covers the zenith', async () => {
  const lens = { focalPx: 250, exif: true };
  const scene = createScene([
    ...path(8, (s) => ({ yaw: 315 * s, ...lens })),
    { pitch: 40, ...lens },
    { pitch: 80, ...lens },
  ]);
  const layout = await run(allPairs(scene), alignPhotos());
  expect(layout.projection).toMatchObject({
    kind: 'spherical',
    wraps: true,
    horizonY: expect.closeTo(layout.width / 4, 3),
  });
  expect(layout.width).toBeCloseTo(2 * Math.PI * 250, -1);
  expect(Math.max(...seamErrors(layout, scene.transfer))).toBeLessThan(1);
});

it.each([true, false])('lays a flat scene from several places on a plane (EXIF: %s)', async (exif) => {
  const scene = createScene(
    [0, 1, 2, 3, 4, 5].map((i) => ({
      position: [0.6 * (i % 3), i < 3 ? 0 : 0.35, 0.05 * i],
      yaw: 5 * Math.sin(i),
      pitch: 6,
      roll: 3 * Math.cos(2 * i),
      exif,
    })),
  );
  const layout = await run(allPairs(scene), alignPhotos());
  const corners = [
    [0, 0],
    [1.2, 0],
    [1.2, 0.3],
    [0, 0.3],
  ].map(([x, y]) => onCanvas(layout, scene, [x, y, 1]));
  expect(layout.focalPx).toBeUndefined();
  const sides = corners.map((corner, i) => distance(corner, corners[(i + 1) % 4]));
  expect(Math.max(Math.abs(sides[0] / sides[2] - 1), Math.abs(sides[1] / sides[3] - 1))).toBeLessThan(0.1);
  expect(quantile(seamErrors(layout, scene.transfer), 0.95)).toBeLessThan(0.7);
});

it('names the photos that it leaves out, and honours pin and exclude', async () => {
  const pairs = allPairs(createScene([0, 30, 60, 180, 200].map((yaw) => ({ yaw }))));
  const warnings: string[] = [];
  expect(drawn(await run(pairs, alignPhotos({ exclude: [1], onWarning: (w) => warnings.push(w) })))).toEqual([0, 2]);
  expect(warnings).toEqual([expect.stringMatching(/another panorama: scene, frame 3, scene, frame 4.*into a folder/)]);
  expect(drawn(await run(pairs, alignPhotos({ pin: [4] })))).toEqual([3, 4]);
});

it('names the photos if no two match', async () => {
  await expect(run(allPairs(createScene([{}, { yaw: 180 }])), alignPhotos())).rejects.toMatchObject({
    code: 'too-few-matches',
    message: expect.stringContaining('scene, frame 0, scene, frame 1'),
  });
});

it('gives every panorama with `all`, in order, and names the strays', async () => {
  const pairs = allPairs(createScene([180, 0, 30, 110, 60, 200].map((yaw) => ({ yaw, focalPx: 900 }))));
  const warnings: string[] = [];
  const layouts = await runAll(pairs, alignPhotos({ all: true, onWarning: (w) => warnings.push(w) }));
  expect(layouts.map(drawn)).toEqual([
    [0, 5],
    [1, 2, 4],
  ]);
  expect(warnings).toEqual(['Left out for matching no other photo: scene, frame 3.']);
  expect((await runAll(pairs, alignPhotos({ all: true, exclude: [0, 5] }))).map(drawn)).toEqual([[1, 2, 4]]);
});

it('keeps the other panoramas where one is too wide for the projection', async () => {
  const scene = createScene([0, 45, 90, 135, 230, 260].map((yaw) => ({ yaw, focalPx: 480, exif: true })));
  const warnings: string[] = [];
  const options = { all: true, projection: 'plane', onWarning: (w) => warnings.push(w) } as const;
  expect((await runAll(allPairs(scene), alignPhotos(options))).map(drawn)).toEqual([[4, 5]]);
  expect(warnings).toEqual([expect.stringMatching(/starts with scene, frame 0.*too much for the plane/)]);
});

it.each(['found', 'given'])('takes photos through a fisheye that is %s', async (how) => {
  const size = { width: 640, height: 360, frameCount: 4, readoutRatio: 0 };
  const clip = simulateClip({ ...size, motion: 'sweep', turnDegrees: 150, fisheye: 1, fieldOfViewDegrees: 130 });
  const pair = (a, b) => ({ from: clip.frames[a], to: clip.frames[b], matches: clip.matches(a, b, { count: 150 }) });
  const focal = clip.focalPx / 320;
  const distortion = [-1 / (3 * focal ** 2), -1 / (45 * focal ** 4), -2 / (945 * focal ** 6)];
  const lens = how === 'given' ? { focal, distortion, centre: { x: 0, y: 0 }, source: 'given' } : undefined;
  const pairs = allPairs({ frames: clip.frames, pair }).filter(({ from, to }) => to.index === from.index + 1);
  const layout = await run(pairs, alignPhotos({ lens }));
  expect(layout.focalPx! / clip.focalPx).toBeCloseTo(1, lens ? 9 : 2);
  expect(quantile(seamErrors(layout, clip.transfer), 0.9)).toBeLessThan(0.5);
});
