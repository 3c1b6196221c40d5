import { centreOf, clamp, distance, IDENTITY_WARP, mean, outlineOf } from '@rollstitch/core';
import { contains } from '@rollstitch/core/internal';
import { simulateClip } from '@rollstitch/simulator';
import { from } from 'rxjs';
import { stabilize } from './stabilize.ts';
import { collect, correct, PROBES, TRACKS } from '../trajectory/trajectory.fixture.ts';

const known = new Map();
function corrected(clip) {
  if (!known.has(clip)) known.set(clip, correct(clip.pairs(TRACKS), { readoutRatio: clip.readout.ratio }));
  return known.get(clip);
}

async function steadied(clip, options) {
  return collect(from(await corrected(clip)).pipe(stabilize(options)));
}

/** The mean acceleration of true scene points in the output, in pixels per frame squared. */
function jitter(clip, corrections) {
  const accelerations = corrections.slice(2).flatMap((_, i) =>
    PROBES.map((point) => {
      const [a, b, c] = [i, i + 1, i + 2].map((k) => corrections[k].warp.forward(clip.transfer(i + 1, k, point)));
      return Math.hypot(a.x - 2 * b.x + c.x, a.y - 2 * b.y + c.y);
    }),
  );
  return mean(accelerations);
}

function zoomOf({ frame, warp }) {
  const { x, y } = centreOf(frame);
  return distance(warp.forward({ x: x - 50, y }), warp.forward({ x: x + 50, y })) / 100;
}

const clip = simulateClip({ frameCount: 40 });

test('shake is removed, and more so with more strength', async () => {
  const [none, some, most] = await Promise.all([0, 0.3, 1].map((strength) => steadied(clip, { strength })));
  expect(jitter(clip, some)).toBeLessThan(jitter(clip, none) / 5);
  expect(jitter(clip, most)).toBeLessThan(jitter(clip, none) / 30);
});

test('the zoom stays within its bound, and hides the edges', async () => {
  for (const correction of await steadied(clip, { strength: 1, maxZoom: 1.03 })) {
    expect(zoomOf(correction)).toBeLessThan(1.035);
    // The rolling shutter's own border, a few pixels here, is left for neighbours to fill.
    const roomy = { width: 640 + 12, height: 360 + 12 };
    const sources = outlineOf(correction.frame, 2).map(correction.warp.inverse);
    expect(sources.every(({ x, y }) => contains(roomy, { x: x + 6, y: y + 6 }))).toBe(true);
  }
});

test('a steady pan is left alone', async () => {
  const pan = simulateClip({ motion: 'sweep', shake: 0, turnDegrees: 20, frameCount: 20 });
  for (const { frame, warp } of await steadied(pan)) {
    for (const p of PROBES) expect(distance(warp.forward(p), pan.rectified(frame.index, p))).toBeLessThan(0.3);
  }
});

test('corrections without their motion are steadied as well', async () => {
  const corrections = await corrected(clip);
  const bare = corrections.map((correction) => ({ ...correction, motion: undefined }));
  expect(jitter(clip, await collect(from(bare).pipe(stabilize())))).toBeLessThan(jitter(clip, corrections) / 30);
});

test('with filled borders the crop is smaller, and every point of its edge was seen by some frame', async () => {
  const [alone, filled] = [await steadied(clip), await steadied(clip, { fillBorders: true })];
  expect(filled[0].zoom).toBeLessThan(1 + 0.85 * (alone[0].zoom - 1));
  expect(jitter(clip, filled)).toBeLessThan(jitter(clip, await corrected(clip)) / 30);
  expect(zoomOf(filled[20])).toBeCloseTo(filled[20].zoom, 1);
  for (const { frame, warp, neighbours } of filled) {
    const warps = [warp, ...neighbours.map((neighbour) => neighbour.warp)];
    const isSeen = (point) =>
      warps.map(({ inverse }) => inverse(point)).some(({ x, y }) => x > -1.5 && y > -1.5 && x < 640.5 && y < 360.5);
    expect(outlineOf(frame, 8).filter((point) => !isSeen(point))).toEqual([]);
  }
});

/** The corrections of a camera with a global shutter that has turned by `turnAt(seconds)` half sides. */
function panning(count, turnAt) {
  return Array.from({ length: count }, (_, index) => {
    const turn = turnAt(index / 30);
    const pose = Float64Array.of(0, 0, turn, 0, 0, 0, -turn / 1.6 ** 2, 0);
    const frame = { ...clip.frames[0], index, time: index / 30 };
    return { frame, warp: IDENTITY_WARP, neighbours: [], pose, startsShot: index === 0 };
  });
}

/** Where the output looks in each frame, in pixels of turn. */
async function plannedPath(count, turnAt) {
  const steady = await collect(from(panning(count, turnAt)).pipe(stabilize()));
  const centre = centreOf(steady[0].frame);
  return steady.map(({ warp, zoom }, i) => 320 * turnAt(i / 30) + (warp.forward(centre).x - centre.x) / zoom);
}

test('a quick pan between two rests is followed on time, and does not swing past', async () => {
  const meant = (seconds) => 0.4 * (1 - Math.cos(Math.PI * clamp(seconds - 2, 0, 1)));
  const path = await plannedPath(150, (seconds) => meant(seconds) + 0.003 * Math.sin(17 * seconds));
  expect(Math.min(...path)).toBeGreaterThan(-1.5);
  expect(Math.max(...path)).toBeLessThan(256 + 1.5);
  // Half way, it moves 13 pixels a frame.
  expect(Math.abs(path[75] - 128)).toBeLessThan(1);
});

test('a long shot is planned as well as a short one, also around a jolt', async () => {
  const path = await plannedPath(
    1400,
    (t) => 0.2 * t + 0.02 * Math.sin(9 * t) + 0.1 * Math.sin(0.3 * t) + 0.2 * (t > 10),
  );
  const accelerations = path.slice(2).map((value, i) => Math.abs(value - 2 * path[i + 1] + path[i]));
  // The camera's own reach 0.58. The jolt is at frame 300, and the windows meet after frames 600 and 1200.
  expect(Math.max(...accelerations.slice(0, 200), ...accelerations.slice(400))).toBeLessThan(0.02);
});

test('a zoom of the lens is kept', async () => {
  const zooming = simulateClip({ frameCount: 16, shake: 0.5, zoom: 1.5 });
  const corrections = await corrected(zooming);
  const steady = await collect(from(corrections).pipe(stabilize()));
  for (const [i, correction] of steady.entries()) {
    expect(zoomOf(correction) / zoomOf(corrections[i]) / correction.zoom).toBeCloseTo(1, 2);
  }
});

describe('lock', () => {
  /** The farthest that true scene points stray from where they were in the first frame, on average, in pixels. */
  const driftOf = (filmed, locked) =>
    Math.max(
      ...locked.map(({ warp }, k) =>
        mean(PROBES.map((p) => distance(warp.forward(filmed.transfer(0, k, p)), locked[0].warp.forward(p)))),
      ),
    );

  test.each([
    ['a pinhole', clip],
    ['a fisheye', simulateClip({ frameCount: 16, fisheye: 1, fovDegrees: 120 })],
  ])('holds the view still through %s', async (_, filmed) => {
    expect(driftOf(filmed, await steadied(filmed, { lock: true }))).toBeLessThan(0.3);
  });

  test('is tied to the first frame where the summed motion drifts', async () => {
    const exact = await corrected(clip);
    const [path] = exact[0].motion.shots;
    // A tenth of a pixel to the right in every frame.
    const controls = path.turn.controls.map(
      (value, i) => value + (i % 3 ? 0 : (0.1 / 320) * (i / 3) * path.turn.spacing),
    );
    const motion = { ...exact[0].motion, shots: [{ ...path, turn: { ...path.turn, controls } }] };
    const corrections = exact.map((correction) => ({ ...correction, motion }));
    const match = async (a, b) => clip.matches(a.index, b.index, TRACKS);
    const [summed, tied] = await Promise.all(
      [undefined, match].map((match) => collect(from(corrections).pipe(stabilize({ lock: true, match })))),
    );
    expect(driftOf(clip, summed)).toBeGreaterThan(3);
    expect(driftOf(clip, tied)).toBeLessThan(0.2);
  });

  test('says when the camera turns too far, and then stays within the zoom', async () => {
    const warnings = [];
    const options = { lock: true, maxZoom: 1.2, onWarning: (message) => warnings.push(message) };
    const steady = await collect(from(panning(30, (t) => 0.5 * t)).pipe(stabilize(options)));
    expect(warnings).toEqual([expect.stringMatching(/turns too far to lock .* Give a `maxZoom` of 1\.[45]\d/)]);
    expect(steady[0].zoom).toBeLessThanOrEqual(1.2);
  });
});

test('impossible options are refused', () => {
  expect(() => stabilize({ strength: 2 })).toThrow('strength');
  expect(() => stabilize({ maxZoom: 0.5 })).toThrow('maxZoom');
});
