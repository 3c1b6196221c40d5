import { describe, expect, test } from '@jest/globals';
import {
  composeWarps,
  createFrames,
  createRgba,
  displacementWarp,
  distance,
  homographyWarp,
  IDENTITY_WARP,
  invertWarp,
  Matches,
  scaleWarp,
  uprightWarp,
} from '@rollstitch/core';
import type { AlignedPair, Frame, Layout, Motion, Point, RectifyingMotion, Warp } from '@rollstitch/core';
import { multiply, rotationMatrix } from '@rollstitch/math';
import { from, lastValueFrom } from 'rxjs';
import { concatenate, type ConcatenateOptions } from './concatenate.ts';

const size = { width: 640, height: 360 };
const framesOf = (frameCount: number) =>
  createFrames({ ...size, name: 'clip.mp4', frameCount }, () => createRgba(size));
const lattice = Matches.from(
  Array.from({ length: 40 }, (_, i) => ({ x1: 80 * (i % 8), y1: 80 * (i >> 3), x2: 80 * (i % 8), y2: 80 * (i >> 3) })),
);

function pairOf<M extends Motion>(from: Frame, to: Frame, motion: M | undefined, strength = 40): AlignedPair<M> {
  const inliers = lattice.filter((_, i) => i < strength);
  return {
    from,
    to,
    matches: inliers,
    fit: motion ? { ok: true, motion, inliers } : { ok: false, reason: 'it is blank' },
  };
}

const chainOf = (frames: Frame[], warpAt: (index: number) => Warp | undefined) =>
  frames.slice(1).map((to, i) => {
    const warp = warpAt(i);
    return pairOf(frames[i], to, warp && { warp });
  });

/** How the picture moves when a camera with a 65° view turns right. */
function turn(degrees: number) {
  const [camera, inverse] = [
    [500, 0, 319.5, 0, 500, 179.5, 0, 0, 1],
    [1 / 500, 0, -319.5 / 500, 0, 1 / 500, -179.5 / 500, 0, 0, 1],
  ];
  return homographyWarp(multiply(camera, rotationMatrix([0, (-degrees * Math.PI) / 180, 0]), inverse));
}

const shift = (x: number) => scaleWarp(1, { x: -x, y: 0 });
const layOut = (pairs: AlignedPair[], options: Omit<ConcatenateOptions, 'rectify'> = {}) =>
  lastValueFrom(from(pairs).pipe(concatenate(options)));
const drawnIn = ({ placements }: Layout) => placements.map(({ frame }) => frame.index);
const warpIn = ({ placements }: Layout, index: number) => placements.find(({ frame }) => frame.index === index)!.warp;

describe('a chain of pairs', () => {
  test('lies on the plane of its middle frame, on a canvas that just holds it', async () => {
    const layout = await layOut(
      chainOf(framesOf(201), () => turn(0.2)),
      { pin: [100] },
    );
    const [left, right] = [turn(20).forward({ x: 0, y: 0 }), turn(-20).forward({ x: 639, y: 0 })];
    expect(Math.abs(layout.width - (right.x - left.x + 1))).toBeLessThan(1);
    expect(layout.placements.length).toBeLessThan(15);
    const point = { x: 100, y: 50 };
    for (const { frame, warp } of layout.placements) {
      const inMiddle = warpIn(layout, 100).inverse(warp.forward(point));
      expect(distance(inMiddle, turn(0.2 * (100 - frame.index)).forward(point))).toBeLessThan(1e-3);
    }
  });

  test('keeps the frame where a sweep turns back, pinned frames, and no excluded one', async () => {
    const pairs = chainOf(framesOf(61), (i) => shift(i < 34 ? 5 : -5));
    const layout = await layOut(pairs, { pin: [7], exclude: [0, 1] });
    expect(drawnIn(layout)).toEqual(expect.arrayContaining([2, 7, 34, 60]));
    expect(drawnIn(layout)[0]).toBe(2);
    expect(layout.width).toBe(640 + 32 * 5);
  });

  test('follows local warps, and can be inverted', async () => {
    const bumpy = displacementWarp(({ x, y }) => ({ x: -60 + 3 * Math.sin(y / 50), y: 2 * Math.sin(x / 60) }));
    const layout = await layOut(
      chainOf(framesOf(5), () => bumpy),
      { pin: [1, 3] },
    );
    const point = { x: 400, y: 200 };
    expect(distance(warpIn(layout, 0).forward(point), warpIn(layout, 1).forward(bumpy.forward(point)))).toBeLessThan(
      0.05,
    );
    expect(distance(warpIn(layout, 3).forward(point), warpIn(layout, 4).forward(bumpy.forward(point)))).toBeLessThan(
      0.05,
    );
    expect(distance(warpIn(layout, 4).inverse(warpIn(layout, 4).forward(point)), point)).toBeLessThan(1e-3);
  });

  test('is straightened where parallax has added up', async () => {
    const bulge = displacementWarp(({ y }) => ({ x: -10 - 0.4 * Math.sin((Math.PI * y) / 360), y: 0 }));
    const pairs = chainOf(framesOf(121), () => bulge);
    const bowOf = (layout: Layout) => {
      const { warp } = layout.placements[1];
      const [top, middle, bottom] = [0, 180, 359].map((y) => warp.forward({ x: 320, y }).x);
      return Math.abs(middle - (top + bottom) / 2);
    };
    expect(bowOf(await layOut(pairs, { straighten: false }))).toBeGreaterThan(15);
    expect(bowOf(await layOut(pairs))).toBeLessThan(1);
  });

  test('is rectified with its middle frame', async () => {
    const frames = framesOf(3);
    const unshear = homographyWarp([1, 0.1, 0, 0, 1, 0, 0, 0, 1]);
    const readout = { ratio: 0.7, direction: 'down', source: 'given' } as const;
    const motion: RectifyingMotion = { warp: shift(100), readout, rectifyingWarp: () => unshear };
    const pairs = from([0, 1].map((i) => pairOf(frames[i], frames[i + 1], motion)));
    const layout = await lastValueFrom(pairs.pipe(concatenate({ rectify: true })));
    expect(layout).toMatchObject({ width: 640 + 200 + 36, height: 360, readout });
    expect(warpIn(layout, 0).forward({ x: 0, y: 300 }).x).toBeCloseTo(30, 5);
  });

  test('is upright, with square pixels', async () => {
    const frames = framesOf(2).map((frame): Frame => ({ ...frame, orientation: 6, pixelAspect: 1.5 }));
    const layout = await layOut(chainOf(frames, () => shift(61)));
    expect([layout.width, layout.height]).toEqual([360, 1051]);
    expect(distance(warpIn(layout, 0).forward({ x: 0, y: 0 }), { x: 359, y: 0 })).toBeLessThan(1e-6);
  });

  test('names the pair that failed, unless only excluded frames lie beyond it', async () => {
    const pairs = chainOf(framesOf(6), (i) => (i === 3 ? undefined : shift(200)));
    await expect(layOut(pairs)).rejects.toMatchObject({
      code: 'too-few-matches',
      message: expect.stringContaining('clip.mp4, frame 3 with clip.mp4, frame 4: it is blank'),
    });
    expect(drawnIn(await layOut(pairs, { exclude: [4, 5] }))).toEqual([0, 1, 2, 3]);
  });

  test.each([110, 360])('refuses a turn of %d°, with advice', async (degrees) => {
    await expect(layOut(chainOf(framesOf(degrees / 5), () => turn(5.2)))).rejects.toMatchObject({
      code: 'runaway-canvas',
      message: expect.stringContaining('method auto'),
    });
  });

  test('refuses a pin that was not read', async () => {
    await expect(
      layOut(
        chainOf(framesOf(3), () => IDENTITY_WARP),
        { pin: [9] },
      ),
    ).rejects.toThrow(/pin/);
  });
});

describe('on a curved canvas', () => {
  const trackedChain = (frames: Frame[], warp: Warp): AlignedPair[] => {
    const inliers = Matches.from(
      [...lattice].map(({ x1, y1 }) => {
        const { x: x2, y: y2 } = warp.forward({ x: x1, y: y1 });
        return { x1, y1, x2, y2 };
      }),
    );
    return chainOf(frames, () => warp).map((pair) => ({ ...pair, fit: { ok: true, motion: { warp }, inliers } }));
  };
  const centre = { x: 319.5, y: 179.5 };

  test('a wide turn finds its focal length, and each frame its true longitude', async () => {
    const layout = await layOut(trackedChain(framesOf(41), turn(6)), { projection: 'auto', pin: [7], exclude: [0] });
    expect(layout.projection.kind).toBe('cylindrical');
    expect(layout.focalPx).toBeCloseTo(500, 1);
    expect(drawnIn(layout)).toEqual(expect.arrayContaining([1, 7, 40]));
    expect(drawnIn(layout)).not.toContain(0);
    const start = warpIn(layout, 1).forward(centre);
    for (const { frame, warp } of layout.placements) {
      const truth = { x: start.x + (500 * 6 * (frame.index - 1) * Math.PI) / 180, y: start.y };
      expect(distance(warp.forward(centre), truth)).toBeLessThan(0.1);
    }
  });

  test("frames meet as their pairs' warps say, and not only as rotations do", async () => {
    const bumps = displacementWarp(({ x, y }) => ({ x: 3 * Math.sin(y / 50), y: 2 * Math.sin(x / 60) }));
    const bumpy = composeWarps(bumps, turn(15));
    const layout = await layOut(trackedChain(framesOf(5), bumpy), { projection: 'spherical' });
    const point = { x: 450, y: 100 };
    for (const i of [0, 1, 2, 3]) {
      const [here, there] = [warpIn(layout, i).forward(point), warpIn(layout, i + 1).forward(bumpy.forward(point))];
      expect(distance(here, there)).toBeLessThan(0.1);
      expect(distance(warpIn(layout, i).inverse(here), point)).toBeLessThan(1e-2);
    }
  });

  test.each([2, 3, 6, 7] as const)('orientation %d comes out upright', async (orientation) => {
    const frames = framesOf(3).map((frame): Frame => ({ ...frame, orientation }));
    const layout = await layOut(trackedChain(frames, turn(10)), { projection: 'spherical', pin: [1] });
    const [drawn, upright] = [warpIn(layout, 1), uprightWarp(frames[1])].map(({ forward }) => {
      const [a, b] = [centre, { x: centre.x + 2, y: centre.y + 1 }].map(forward);
      return { x: b.x - a.x, y: b.y - a.y };
    });
    expect(distance(drawn, upright)).toBeLessThan(0.05);
  });

  test('a lens that is only assumed does not bend what a plane holds', async () => {
    const lens = { focal: 1.6, distortion: [], centre: { x: 0, y: 0 }, source: 'assumed' } as const;
    const kindOf = async (warp: Warp) =>
      (await layOut(trackedChain(framesOf(21), warp), { projection: 'auto', lens })).projection.kind;
    expect([await kindOf(shift(100)), await kindOf(turn(10))]).toEqual(['plane', 'cylindrical']);
  });

  test('one frame is still drawn when its only pair failed', async () => {
    const pairs = chainOf(framesOf(2), () => undefined);
    expect(drawnIn(await layOut(pairs, { projection: 'auto', exclude: [1] }))).toEqual([0]);
  });

  test('a narrow turn stays on the plane, and so does a camera that travels', async () => {
    const narrow = trackedChain(framesOf(5), turn(5));
    expect(await layOut(narrow, { projection: 'auto' })).toMatchObject({ width: (await layOut(narrow)).width });
    const warnings: string[] = [];
    const onWarning = (message: string) => warnings.push(message);
    const layout = await layOut(trackedChain(framesOf(21), shift(100)), { projection: 'cylindrical', onWarning });
    expect(layout).toMatchObject({ width: 2640, projection: { kind: 'plane' } });
    expect(warnings).toEqual([expect.stringContaining('travels')]);
  });
});

describe('all pairs of photos', () => {
  const photos = framesOf(5);
  const allPairs = (warpOf: (i: number, j: number) => Warp | undefined) =>
    photos.flatMap((first, i) =>
      photos.slice(i + 1).map((second) => {
        const warp = warpOf(i, second.index);
        return pairOf(first, second, warp && { warp });
      }),
    );

  test('are placed in any order, and one that matches nothing is named', async () => {
    const places = [600, 0, NaN, 900, 300];
    const pairs = allPairs((i, j) =>
      Math.abs(places[j] - places[i]) <= 300 ? shift(places[j] - places[i]) : undefined,
    );
    const warnings: string[] = [];
    const layout = await layOut(pairs, { onWarning: (message) => warnings.push(message) });
    expect(layout.placements.map(({ warp }) => Math.round(warp.forward({ x: 1, y: 0 }).x))).toEqual([601, 1, 901, 301]);
    expect(warnings).toEqual([expect.stringContaining('frame 2')]);
  });

  test('are refused by name if no two match', async () => {
    await expect(layOut(allPairs(() => undefined))).rejects.toThrow(/No two .*frame 0.*frame 4/);
  });

  test('bend to meet a neighbour that the tree does not join them to', async () => {
    const field = (x: number): Warp => ({ ...shift(x), detailPx: 16 });
    const at = (x: number) => Matches.from([...lattice].map(({ y1 }) => ({ x1: x, y1, x2: x, y2: y1 })));
    const link = (i: number, j: number, warp: Warp, inliers: Matches): AlignedPair => ({
      ...pairOf(photos[i], photos[j], { warp }),
      fit: { ok: true, motion: { warp }, inliers },
    });
    const closing = field(206);
    const layout = await layOut([
      link(0, 1, field(100), at(320)),
      link(1, 2, field(100), at(320)),
      link(
        0,
        2,
        closing,
        at(600).filter((_, i) => i % 2 === 0),
      ),
    ]);
    const across = composeWarps(warpIn(layout, 0), invertWarp(warpIn(layout, 2)));
    const gapAt = (point: Point) => distance(across.forward(point), closing.forward(point));
    expect(Math.min(gapAt({ x: 600, y: 160 }), gapAt({ x: 806, y: 160 }))).toBeLessThan(0.5);
  });
});
