import { estimateClipMotion } from '@rollstitch/camera';
import { distance, Matches, median, quantile, READOUT_DIRECTIONS, type Layout } from '@rollstitch/core';
import { contains } from '@rollstitch/core/internal';
import { simulateClip } from '@rollstitch/simulator';
import fc from 'fast-check';
import { alignSweep } from './align-sweep.ts';
import {
  createScene,
  DEGREE,
  direction,
  drawn,
  onCanvas,
  path,
  pixelsOf,
  run,
  runAll,
  seamErrors,
  spread,
} from './scene.fixture.ts';

const TRACKS = { count: 150, noisePx: 0.03 };
const GLOBAL = { readoutRatio: 0 };

/** How far the angles between points of the canvas are from the true ones, in pixels. */
function shapeErrors({ placements, projection }: Layout, clip: ReturnType<typeof simulateClip>) {
  if (projection.kind !== 'cylindrical') throw new Error(`The canvas is ${projection.kind}`);
  const points = placements.flatMap(({ frame, warp }) =>
    pixelsOf(frame).map((pixel) => {
      const { x, y } = warp.forward(pixel);
      const [longitude, height] = [x / projection.radiusPx, (y - projection.horizonY) / projection.radiusPx];
      const found = [Math.sin(longitude), height, Math.cos(longitude)].map((value) => value / Math.hypot(1, height));
      return { found, truth: clip.ray(frame.index, pixel) };
    }),
  );
  const chord = (a: readonly number[], b: readonly number[]) => Math.hypot(...a.map((value, i) => value - b[i]));
  return points
    .slice(100)
    .map((a, i) => Math.abs(chord(a.found, points[i].found) - chord(a.truth, points[i].truth)) * clip.focalPx);
}

describe('a rolling-shutter camera that turns', () => {
  it.each(READOUT_DIRECTIONS)('gives up its lens and its readout %s', async (readoutDirection) => {
    const clip = simulateClip({ motion: 'sweep', readoutRatio: 0.7, readoutDirection, barrel: 0.08, timeJitter: 0.2 });
    const layout = await run(clip.pairs({ ...TRACKS, outlierShare: 0.1 }), alignSweep());
    expect(layout.readout).toMatchObject({ direction: readoutDirection, source: 'estimated' });
    expect(Math.abs(layout.readout!.ratio - 0.7)).toBeLessThan(0.03);
    expect(layout.focalPx! / clip.focalPx).toBeCloseTo(1, 2);
    expect(median(shapeErrors(layout, clip))).toBeLessThan(0.4);
    expect(layout.placements.length).toBeLessThan(13);
  });

  it('honours a given readout, and leaves the distortion in without rectify', async () => {
    const clip = simulateClip({ motion: 'sweep', readoutRatio: 0.9, readoutDirection: 'up' });
    const given = await run(clip.pairs(TRACKS), alignSweep({ readoutRatio: 0.9, readoutDirection: 'up' }));
    const plain = await run(clip.pairs(TRACKS), alignSweep({ rectify: false }));
    expect(given.readout).toEqual({ ratio: 0.9, direction: 'up', source: 'given' });
    expect(plain.readout).toBeUndefined();
    expect(median(shapeErrors(plain, clip))).toBeGreaterThan(5 * median(shapeErrors(given, clip)));
  });

  it('finds a global shutter, and assumes 0.5 of a steady pan', async () => {
    const shaky = await run(simulateClip({ motion: 'sweep', readoutRatio: 0 }).pairs(TRACKS), alignSweep());
    const steady = await run(simulateClip({ motion: 'sweep', shake: 0, turnDegrees: 20 }).pairs(TRACKS), alignSweep());
    expect(shaky.readout).toMatchObject({ ratio: 0, source: 'estimated' });
    expect(steady.readout).toEqual({ ratio: 0.5, direction: 'down', source: 'assumed' });
  });

  it.each([
    ['a fisheye', { fisheye: 1, fieldOfViewDegrees: 120 }],
    ['a zoom', { zoom: 1.5 }],
  ])('keeps its shape through %s', async (_, lens) => {
    const clip = simulateClip({ motion: 'sweep', frameCount: 24, turnDegrees: 130, ...lens });
    const match = async (a, b) => clip.matches(a.index, b.index, TRACKS);
    const layout = await run(clip.pairs(TRACKS), alignSweep({ match, readoutRatio: 0.8 }));
    expect([drawn(layout)[0], drawn(layout).at(-1)]).toEqual([0, 23]);
    expect(median(shapeErrors(layout, clip))).toBeLessThan(0.3);
  });

  it('reports no focal length that the footage does not show', async () => {
    const scene = createScene(path(10, (s) => ({ roll: 10 * s })));
    expect((await run(scene.pairs(), alignSweep({ ...GLOBAL, match: scene.match }))).focalPx).toBeUndefined();
  });

  it('is not led astray by a large moving object', async () => {
    // The tram fills up to half of a frame.
    const clip = simulateClip({ motion: 'sweep', movingObject: true, turnDegrees: 200 });
    const layout = await run(
      clip.pairs(TRACKS),
      alignSweep({ match: async (a, b) => clip.matches(a.index, b.index, TRACKS) }),
    );
    expect(Math.abs(layout.readout!.ratio - 0.8)).toBeLessThan(0.02);
    expect(median(shapeErrors(layout, clip))).toBeLessThan(1);
  });

  it('is level although a fast sweep skews every frame', async () => {
    const clip = simulateClip({ motion: 'sweep', frameCount: 15, turnDegrees: 100, readoutRatio: 1 });
    const { placements, projection } = await run(clip.pairs(TRACKS), alignSweep({ projection: 'spherical' }));
    for (const { frame, warp } of placements) {
      const latitude =
        (warp.forward({ x: 0, y: 0 }).y - ('horizonY' in projection ? projection.horizonY : NaN)) / clip.focalPx;
      expect(Math.abs(latitude - Math.asin(clip.ray(frame.index, { x: 0, y: 0 })[1]))).toBeLessThan(2 * DEGREE);
    }
  });

  it('closes a full circle, also against drift', async () => {
    const scene = createScene(path(70, (s) => ({ yaw: 380 * s })));
    const drifting = scene.pairs().map((pair) => ({
      ...pair,
      matches: Matches.from([...pair.matches].map((match) => ({ ...match, y2: match.y2 + 0.3 }))),
    }));
    const closed = await run(drifting, alignSweep({ ...GLOBAL, match: scene.match }));
    expect(closed.projection).toMatchObject({
      kind: 'cylindrical',
      wraps: true,
      radiusPx: closed.width / (2 * Math.PI),
    });
    expect(quantile(seamErrors(closed, scene.transfer), 0.95)).toBeLessThan(2);
    const { warp } = closed.placements[0];
    const { x, y } = warp.forward({ x: 10, y: 20 });
    expect(distance(warp.inverse({ x: x + closed.width, y }), { x: 10, y: 20 })).toBeLessThan(0.01);
  });

  it('ties a second row to the first and leaves no hole', async () => {
    const rows = path(90, (s) => ({
      yaw: 150 * Math.min(s / 0.45, 1, (1 - s) / 0.45),
      pitch: 28 * Math.min(Math.max((s - 0.45) / 0.1, 0), 1),
    }));
    const scene = createScene(rows, { noisePx: 0.5 });
    const layout = await run(scene.pairs(), alignSweep({ ...GLOBAL, match: scene.match }));
    expect(quantile(seamErrors(layout, scene.transfer), 0.9)).toBeLessThan(1.2);
    for (let yaw = -20; yaw <= 170; yaw += 0.5) expect(onCanvas(layout, scene, direction(yaw, 14)).x).not.toBeNaN();
  });
});

describe('brightness', () => {
  const scene = createScene(path(90, (s) => ({ yaw: 150 * s })));
  const drawnAt = async (levelOf: (index: number) => number, options = {}) => {
    const pairs = scene.pairs().map((pair) => ({ ...pair, brightness: levelOf(pair.to.index) }));
    return drawn(await run(pairs, alignSweep({ ...GLOBAL, ...options })));
  };
  const fading = (index: number) => 16 + 110 * Math.min(index / 20, 1, (89 - index) / 10);

  it('keeps the dark frames of a fade from being drawn, unless they are pinned or all that is left', async () => {
    const indices = await drawnAt(fading);
    expect([indices[0], indices.at(-1)]).toEqual([18, 80]);
    expect(await drawnAt(fading, { pin: [3] })).toContain(3);
    expect(await drawnAt(fading, { exclude: Array.from({ length: 85 }, (_, i) => i + 5) })).toContain(0);
  });

  it('takes a pan from shade into sun for no fade', async () => {
    const indices = await drawnAt((index) => 70 + index);
    expect([indices[0], indices.at(-1)]).toEqual([0, 89]);
  });
});

describe('the canvas', () => {
  it.each([
    ['plane', path(12, (s) => ({ yaw: 30 * s }))],
    ['cylindrical', path(30, (s) => ({ yaw: 150 * s }))],
    ['transverse', path(30, (s) => ({ pitch: 110 * s - 40 }))],
    ['spherical', path(30, (s) => ({ yaw: 200 * s, pitch: 45 }))],
  ])('is %s where that suits', async (kind, shots) => {
    const layout = await run(createScene(shots).pairs(), alignSweep(GLOBAL));
    expect(layout.projection.kind).toBe(kind);
    const points = layout.placements.flatMap(({ frame, warp }) => pixelsOf(frame).map(warp.forward));
    expect(Math.abs(spread(points.map(({ x }) => x)) - layout.width)).toBeLessThan(3);
    expect(Math.abs(spread(points.map(({ y }) => y)) - layout.height)).toBeLessThan(3);
  });

  it.each([1, 2, 3, 5, 6, 8] as const)(
    'is upright and level for a tilted pan in orientation %i',
    async (orientation) => {
      const scene = createScene(path(25, (s) => ({ yaw: 120 * s, pitch: 12, orientation, pixelAspect: 4 / 3 })));
      const layout = await run(scene.pairs(), alignSweep({ ...GLOBAL, projection: 'spherical' }));
      const horizon = [0, 30, 60, 90, 120].map((yaw) => onCanvas(layout, scene, direction(yaw, 0)));
      expect(spread(horizon.map(({ y }) => y))).toBeLessThan(2);
      expect((horizon[4].x - horizon[0].x) / 550).toBeCloseTo((2 * Math.PI) / 3, 1);
      expect((horizon[2].y - onCanvas(layout, scene, direction(60, 20)).y) / 550).toBeCloseTo(Math.PI / 9, 2);
    },
  );

  it('stands upright for a vertical pan', async () => {
    const scene = createScene(path(20, (s) => ({ pitch: 50 * s, roll: Math.sin(9 * s) })));
    const layout = await run(scene.pairs(), alignSweep(GLOBAL));
    expect(spread([0, 25, 50].map((pitch) => onCanvas(layout, scene, direction(0, pitch)).x))).toBeLessThan(12);
  });

  it('keeps its pictures the way round that they were held, for a pan by a camera on its side', async () => {
    const scene = createScene(path(20, (s) => ({ yaw: 50 * s, pitch: 20, roll: 90 })));
    const { placements, projection } = await run(scene.pairs(), alignSweep(GLOBAL));
    expect(projection.kind).toBe('plane');
    const { warp } = placements[placements.length >> 1];
    const [above, below] = [100, 260].map((y) => warp.forward({ x: 320, y }));
    expect(Math.abs(Math.atan2(below.x - above.x, below.y - above.y))).toBeLessThan(15 * DEGREE);
  });

  it.each([150, -150, 380])('unrolls a tilt of %i° past the pole, upright and at an even scale', async (degrees) => {
    const scene = createScene(path(70, (s) => ({ pitch: degrees * s, roll: Math.sin(9 * s) })));
    const layout = await run(scene.pairs(), alignSweep(GLOBAL));
    const at = (yaw: number, share: number) =>
      onCanvas(layout, scene, direction(yaw, Math.sign(degrees) * 140 * share));
    const marks = [0, 0.25, 0.5, 0.75, 1].map((share) => at(0, share));
    expect(layout.projection).toMatchObject({ kind: 'transverse', radiusPx: expect.closeTo(550, -1) });
    expect(spread(marks.map(({ x }) => x))).toBeLessThan(12);
    expect((marks[0].y - marks[1].y) / 550 / DEGREE).toBeCloseTo(35 * Math.sign(degrees), 0);
    expect(at(20, 0).x - at(0, 0).x).toBeCloseTo(550 * Math.tan(20 * DEGREE), -1);
    expect(median(seamErrors(layout, scene.transfer))).toBeLessThan(0.5);
  });

  it('keeps verticals parallel and lines straight on a plane, for a camera that looks up', async () => {
    const scene = createScene(path(15, (s) => ({ yaw: 45 * s, pitch: 18 })));
    const layout = await run(scene.pairs(), alignSweep(GLOBAL));
    expect(layout.projection.kind).toBe('plane');
    expect(spread([5, 15, 25].map((up) => onCanvas(layout, scene, direction(-10, up)).x))).toBeLessThan(3);
  });

  it.each([
    ['plane', path(12, (s) => ({ yaw: 30 * s - 15 }))],
    ['cylindrical', path(30, (s) => ({ yaw: 150 * s - 75 }))],
    ['transverse', path(30, (s) => ({ pitch: 110 * s - 55 }))],
    ['mosaic', path(30, (s) => ({ position: [3 * s - 1.5, 0, 0] }))],
  ])('turns clockwise by `level` on a %s', async (_, shots) => {
    const scene = createScene(shots);
    const layout = await run(scene.pairs(), alignSweep({ ...GLOBAL, level: 7 }));
    const [left, right] = [-0.05, 0.05].map((x) => onCanvas(layout, scene, [x, 0, 1]));
    expect(Math.atan2(right.y - left.y, right.x - left.x) / DEGREE).toBeCloseTo(7, 0);
  });

  it('has its middle where `centre` says', async () => {
    const scene = createScene(path(50, (s) => ({ yaw: 380 * s })));
    const middleOf = async (centre, ray) => {
      const layout = await run(scene.pairs(), alignSweep({ ...GLOBAL, match: scene.match, centre }));
      const { x, y } = onCanvas(layout, scene, ray);
      return { yaw: (x - layout.width / 2) / 550 / DEGREE, pitch: (layout.projection.horizonY - y) / 550 / DEGREE };
    };
    const automatic = -(await middleOf(undefined, direction(0, 0))).yaw;
    const { yaw, pitch } = await middleOf({ yaw: 100, pitch: 8 }, direction(automatic + 100, 8));
    expect(Math.hypot(yaw, pitch)).toBeLessThan(0.3);
  });

  it('refuses a plane for a wide sweep', async () => {
    const pairs = createScene(path(30, (s) => ({ yaw: 150 * s }))).pairs();
    await expect(run(pairs, alignSweep({ projection: 'plane' }))).rejects.toMatchObject({ code: 'runaway-canvas' });
  });

  it('has warps that invert, and that never hit a frame from far outside it', async () => {
    const clip = simulateClip({ motion: 'circle', frameCount: 60, barrel: 0.2 });
    const layout = await run(clip.pairs(TRACKS), alignSweep());
    const share = fc.double({ min: 0, max: 1, noNaN: true });
    fc.assert(
      fc.property(fc.constantFrom(...layout.placements), share, share, ({ frame, warp }, s, t) => {
        const pixel = { x: s * (frame.width - 1), y: t * (frame.height - 1) };
        const { x, y } = warp.forward(pixel);
        expect(distance(warp.inverse({ x, y }), pixel)).toBeLessThan(0.01);
        expect(contains(frame, warp.inverse({ x: x + layout.width * (0.25 + s / 2), y }))).toBe(false);
      }),
    );
  });
});

describe('a camera that travels', () => {
  it.each([
    ['sideways, looking straight', (s: number) => ({ position: [6 * s, 0, 0] as const }), [1, 0]],
    ['sideways, looking at a slant', (s: number) => ({ position: [6 * s, 0, 0] as const, pitch: 25 }), [1, 0]],
    ['ahead, looking at a slant', (s: number) => ({ position: [0, -4 * s, 0] as const, pitch: 30 }), [0, -1]],
  ])('%s, gives a straight mosaic at one scale', async (_, shotAt, [alongX, alongY]) => {
    const scene = createScene(path(60, (s) => ({ ...shotAt(s), yaw: Math.sin(20 * s), roll: Math.cos(13 * s) })));
    const layout = await run(scene.pairs(), alignSweep({ ...GLOBAL, match: scene.match }));
    const marks = [0.5, 1.5, 2.5, 3.5].map((at) => onCanvas(layout, scene, [at * alongX, at * alongY - 0.3, 1]));
    const gaps = marks.slice(1).map((mark, i) => distance(mark, marks[i]));
    expect(layout.projection.kind).toBe('plane');
    expect(layout.focalPx).toBeUndefined();
    expect(spread(marks.map(({ x, y }) => (alongX ? y : x)))).toBeLessThan(12);
    expect(spread(gaps) / gaps[0]).toBeLessThan(0.15);
    expect(gaps[0]).toBeGreaterThan(380);
    expect(median(seamErrors(layout, scene.transfer))).toBeLessThan(1.5);
  });

  it('scans a document in two rows, with a wobbling hand', async () => {
    const scene = createScene(
      path(80, (s) => ({
        position: [
          2 * Math.min(s / 0.45, 1, (1 - s) / 0.45),
          0.45 * Math.min(Math.max((s - 0.45) / 0.1, 0), 1),
          0.08 * Math.sin(5 * s),
        ],
        ...{ yaw: 2 * Math.sin(30 * s), pitch: 8 + 2 * Math.cos(23 * s), roll: 4 * Math.sin(7 * s) },
      })),
    );
    const layout = await run(scene.pairs(), alignSweep({ ...GLOBAL, match: scene.match }));
    expect(layout.focalPx).toBeUndefined();
    expect(quantile(seamErrors(layout, scene.transfer), 0.9)).toBeLessThan(1);
  });

  it('has its parallax absorbed', async () => {
    const relief = { depthAt: (x: number, y: number) => 1 + 0.04 * Math.sin(4 * x) * Math.cos(4 * y) };
    const scene = createScene(
      path(40, (s) => ({ position: [2 * s, 0, 0] })),
      relief,
    );
    const [stiff, bent] = await Promise.all(
      [undefined, scene.match].map((match) => run(scene.pairs(), alignSweep({ ...GLOBAL, match }))),
    );
    expect(median(seamErrors(bent, scene.transfer))).toBeLessThan(median(seamErrors(stiff, scene.transfer)) / 1.5);
  });

  it('is cut short where it walks into the scene', async () => {
    const warnings: string[] = [];
    const pairs = createScene(path(40, (s) => ({ position: [0, 0, 0.6 * s] }))).pairs();
    const layout = await run(pairs, alignSweep({ onWarning: (warning) => warnings.push(warning) }));
    expect(warnings[0]).toContain('advances or zooms');
    expect(layout.width).toBeLessThan(800);
  });
});

describe('frames', () => {
  const scene = createScene(path(40, (s) => ({ yaw: 120 * s })));
  const blanked = (first: number, last: number) =>
    scene
      .pairs()
      .map((pair) => (pair.to.index >= first && pair.from.index <= last ? { ...pair, matches: new Matches() } : pair));
  const withWarnings = async (pairs: ReturnType<typeof blanked>, options = {}) => {
    const warnings: string[] = [];
    return {
      layout: await run(pairs, alignSweep({ ...GLOBAL, ...options, onWarning: (w) => warnings.push(w) })),
      warnings,
    };
  };

  it('are drawn if sharp or pinned, and not if excluded', async () => {
    const pairs = scene.pairs().map((pair) => ({ ...pair, sharpness: pair.to.index % 3 === 0 ? 2 : 1 }));
    const sharp = drawn(await run(pairs, alignSweep(GLOBAL)));
    expect(sharp.filter((index) => index % 3 !== 0)).toEqual([]);
    const chosen = drawn(await run(pairs, alignSweep({ ...GLOBAL, pin: [7, 8], exclude: sharp })));
    expect(chosen).toEqual(expect.arrayContaining([7, 8]));
    expect(chosen.filter((index) => sharp.includes(index))).toEqual([]);
  });

  it('that are far sharper than the rest are drawn too, and seams prefer them', async () => {
    const pairs = scene.pairs().map((pair) => ({ ...pair, sharpness: [2, 21].includes(pair.to.index) ? 3 : 1 }));
    const { placements } = await run(pairs, alignSweep(GLOBAL));
    const preferred = placements.filter(({ penalty }) => penalty!({ x: 0, y: 0 }) < 0.1);
    expect(preferred.map(({ frame }) => frame.index)).toEqual([2, 21]);
  });

  it('need no matches where their motion is given, and are refused where it ends', async () => {
    const motion = await estimateClipMotion(scene.pairs().slice(0, 30), GLOBAL);
    const pairs = blanked(0, 40);
    const layout = await run(pairs.slice(5, 25), alignSweep({ motion }));
    expect([...layout.placements, ...layout.others!].map(({ frame }) => frame.index).sort((a, b) => a - b)).toEqual(
      Array.from({ length: 21 }, (_, i) => i + 5),
    );
    expect(Math.max(...seamErrors({ ...layout, placements: layout.others! }, scene.transfer))).toBeLessThan(1);
    expect(layout.readout).toEqual(motion!.readout);
    await expect(run(pairs, alignSweep({ motion }))).rejects.toThrow('does not cover scene, frame 31');
  });

  it('that are blank are bridged by matching across them', async () => {
    const { layout, warnings } = await withWarnings(blanked(18, 21), { match: scene.match });
    expect(warnings).toEqual([expect.stringContaining('bridged')]);
    expect(drawn(layout).filter((index) => index >= 18 && index <= 21)).toEqual([]);
    expect(Math.max(...seamErrors(layout, scene.transfer))).toBeLessThan(1);
  });

  it('that are blank for long are coasted through', async () => {
    const { layout } = await withWarnings(blanked(10, 30), { match: scene.match });
    const [start, end] = [0, 120].map((yaw) => onCanvas(layout, scene, direction(yaw, 0)));
    expect((end.x - start.x) / layout.focalPx!).toBeCloseTo((2 * Math.PI) / 3, 1);
  });

  it('after a cut are a shot of their own: the widest is used, or the pinned', async () => {
    const { layout, warnings } = await withWarnings(blanked(13, 12));
    expect(warnings).toEqual([expect.stringMatching(/has a cut.*frames 13 to 39.*into a folder/)]);
    expect(drawn(layout)[0]).toBe(13);
    expect(drawn((await withWarnings(blanked(13, 12), { pin: [4] })).layout).at(-1)).toBe(12);
  });

  it('of each shot that sweeps make a panorama with `all`', async () => {
    const edited = createScene(path(45, (s) => ({ yaw: 120 * (s < 0.3 ? s : s < 0.5 ? 2 : -s) })));
    const pairs = edited
      .pairs()
      .map((pair) => ([14, 22].includes(pair.to.index) ? { ...pair, matches: new Matches() } : pair));
    const warnings: string[] = [];
    const layouts = await runAll(pairs, alignSweep({ ...GLOBAL, all: true, onWarning: (w) => warnings.push(w) }));
    expect(layouts.map(drawn).map((indices) => [indices[0], indices.at(-1)])).toEqual([
      [0, 13],
      [22, 44],
    ]);
    expect(warnings).toEqual([expect.stringContaining('only frames 0 to 13, 22 to 44.')]);
  });

  it.each([1, 4])('that repeat %i times do not bend a rolling-shutter sweep, and can be pinned', async (count) => {
    const clip = simulateClip({ motion: 'sweep', frameCount: 40 });
    const still = Matches.from(pixelsOf(clip.frames[0]).map(({ x, y }) => ({ x1: x, y1: y, x2: x, y2: y })));
    const shown = (index: number) => (index > 10 && index <= 10 + count ? 10 : index);
    const pairs = clip.frames.slice(1).map((to, i) => ({
      from: clip.frames[i],
      to,
      matches: shown(i + 1) === shown(i) ? still : clip.matches(shown(i), i + 1, TRACKS),
    }));
    // The path is only of second order in a step, which after a long freeze leaves something for a tie to mend.
    const match = count > 1 ? async (a, b) => clip.matches(shown(a.index), shown(b.index), TRACKS) : undefined;
    const { layout, warnings } = await withWarnings(pairs, { readoutRatio: 0.8, pin: [10 + count], match });
    const truth = { ...clip, ray: (index, pixel) => clip.ray(shown(index), pixel) };
    expect(median(shapeErrors(layout, truth))).toBeLessThan(0.4);
    expect(warnings).toEqual([]);
    const placed = [...layout.placements, ...layout.others!].map(({ frame }) => frame.index);
    expect(placed.filter((index) => shown(index) === 10)).toEqual([10 + count]);
    expect(drawn(layout)).toContain(10 + count);
  });

  it('of a camera that does not move give the frame as it is', async () => {
    const { layout, warnings } = await withWarnings(createScene(path(20, () => ({}))).pairs());
    expect([layout.width, layout.height, layout.placements.length]).toEqual([640, 360, 1]);
    expect(warnings).toEqual([expect.stringContaining('hardly moves')]);
  });

  it('may be only two', async () => {
    const two = createScene([{}, { yaw: 5, roll: 1 }]);
    const layout = await run(two.pairs(), alignSweep(GLOBAL));
    expect(drawn(layout)).toEqual([0, 1]);
    expect(Math.max(...seamErrors(layout, two.transfer))).toBeLessThan(1);
  });

  it('of which none can be tracked are refused by name', async () => {
    await expect(run(blanked(0, 40), alignSweep())).rejects.toMatchObject({
      code: 'too-few-matches',
      message: expect.stringContaining('scene, frame 39'),
    });
  });

  it('give a finite layout or a typed error, however poor their matches', async () => {
    const pairs = scene.pairs().slice(0, 5);
    const squash = fc.constantFrom(0, 0.001, 1, 1, -1);
    await fc.assert(
      fc.asyncProperty(fc.nat(60), squash, squash, fc.integer({ min: -400, max: 400 }), async (count, x, y, shift) => {
        const spoilt = pairs.map((pair) => ({
          ...pair,
          matches: Matches.from(
            [...pair.matches]
              .slice(0, count)
              .map((m) => ({ x1: m.x1, y1: Math.abs(y) * m.y1, x2: x * m.x2 + shift, y2: y * m.y2 })),
          ),
        }));
        await run(spoilt, alignSweep()).then(
          ({ width, height }) => expect(width * height).toBeLessThan(1e9),
          (error) => expect(error.name).toBe('RollstitchError'),
        );
      }),
      { numRuns: 60 },
    );
  });
});

it('checks its options', async () => {
  for (const options of [
    { projection: 'fisheye' as never },
    { readoutRatio: 2 },
    { level: NaN },
    { centre: { yaw: 0, pitch: 100 } },
    { centre: 5 as never },
    { pin: [-1] },
    { exclude: [1.5] },
    { pin: [1], exclude: [1] },
  ]) {
    expect(() => alignSweep(options)).toThrow(/Expected/);
  }
  const pairs = createScene([{}, { yaw: 5 }]).pairs();
  await expect(run(pairs, alignSweep({ pin: [9] }))).rejects.toThrow('Expected frames from 0 to 1 for pin, but got 9.');
  await expect(run(pairs, alignSweep({ exclude: [0, 1] }))).rejects.toThrow('leaves no frame');
});
