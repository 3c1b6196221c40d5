import { distance, Matches, READOUT_DIRECTIONS } from '@rollstitch/core';
import { simulateClip } from '@rollstitch/simulator';
import fc from 'fast-check';
import { fitTrajectory } from './fit-trajectory.ts';
import { correct, errorOf, meanError, pairsShowing, PROBES, TRACKS } from './trajectory.fixture.ts';

const GIVEN = { readoutRatio: 0.8 };
const untracked = (pair) => ({ ...pair, matches: new Matches() });
const shiftOf = ({ warp }) => Math.max(...PROBES.map((point) => distance(warp.forward(point), point)));

describe('the readout', () => {
  test.each(READOUT_DIRECTIONS)('is found when it runs %s, and its distortion removed', async (readoutDirection) => {
    const clip = simulateClip({ frameCount: 14, readoutRatio: 0.7, readoutDirection });
    const corrections = await correct(clip.pairs(TRACKS));
    expect(corrections[0].readout).toMatchObject({ direction: readoutDirection, source: 'estimated' });
    expect(Math.abs(corrections[0].readout.ratio - 0.7)).toBeLessThan(0.02);
    expect(meanError(clip, corrections)).toBeLessThan(0.04);
  });

  test('of a global shutter is zero, and nothing moves', async () => {
    const corrections = await correct(simulateClip({ frameCount: 14, readoutRatio: 0 }).pairs(TRACKS));
    expect(corrections[0].readout).toMatchObject({ ratio: 0, source: 'estimated' });
    expect(Math.max(...corrections.map(shiftOf))).toBe(0);
  });

  test.each([
    ['a steady pan', { motion: 'sweep', shake: 0, turnDegrees: 10, frameCount: 14 }],
    ['two frames', { frameCount: 2 }],
  ])('is assumed for %s, with advice on measuring it', async (_, options) => {
    const warnings = [];
    const [{ readout }] = await correct(simulateClip(options).pairs(TRACKS), { onWarning: (w) => warnings.push(w) });
    expect(readout).toEqual({ ratio: 0.5, direction: 'down', source: 'assumed' });
    expect(warnings).toEqual([expect.stringContaining('rollstitch analyze')]);
  });

  test('is refused when impossible', () => {
    expect(() => fitTrajectory({ readoutRatio: 1.2 })).toThrow('readoutRatio');
  });
});

test.each([
  ['violent shake', { shake: 3 }, 0.04],
  ['a fast sweep', { motion: 'sweep' }, 0.05],
  ['uneven timestamps', { timeJitter: 0.3, readoutRatio: 0.4 }, 0.03],
  ['a tram across a third of the frame', { movingObject: true }, 0.05],
  ['the first scanline as reference', { reference: 'first' }, 0.05],
])('rectified points reach their truth under %s', async (_, options, tolerancePx) => {
  const clip = simulateClip({ frameCount: 24, ...options });
  const { reference } = options;
  const corrections = await correct(clip.pairs(TRACKS), { readoutRatio: clip.readout.ratio, reference });
  expect(meanError(clip, corrections)).toBeLessThan(tolerancePx);
});

test('two frames of a steady pan are rectified as at constant velocity', async () => {
  const clip = simulateClip({ motion: 'sweep', shake: 0, turnDegrees: 3, frameCount: 2 });
  expect(meanError(clip, await correct(clip.pairs(TRACKS), GIVEN))).toBeLessThan(0.1);
});

test('no joint shows between windows', async () => {
  const clip = simulateClip({ frameCount: 170 });
  const corrections = await correct(clip.pairs({ ...TRACKS, count: 100 }), GIVEN);
  expect(Math.max(...corrections.slice(2, -2).map((correction) => errorOf(clip, correction)))).toBeLessThan(0.04);
});

test('each warp agrees with its inverse, and neighbours land on the same scene', async () => {
  const clip = simulateClip({ frameCount: 8, shake: 2 });
  const { warp, neighbours } = (await correct(clip.pairs(TRACKS), GIVEN))[4];
  expect(neighbours.map(({ frame }) => frame.index)).toEqual([3, 5, 2, 6]);
  for (const point of PROBES) {
    expect(distance(warp.inverse(warp.forward(point)), point)).toBeLessThan(0.005);
    for (const other of neighbours) {
      const seen = clip.transfer(4, other.frame.index, point);
      expect(distance(other.warp.forward(seen), warp.forward(point))).toBeLessThan(0.25);
    }
  }
});

describe('hard stretches', () => {
  const clip = simulateClip({ frameCount: 30 });

  test('a cut starts a new trajectory, and no border is filled across it', async () => {
    const shown = [0, 1, 2, 3, 4, 5, 20, 21, 22, 23, 24, 25];
    const pairs = pairsShowing(clip, shown).map((pair, i) => (i === 5 ? untracked(pair) : pair));
    const corrections = await correct(pairs, GIVEN);
    expect(corrections.filter(({ startsShot }) => startsShot).map(({ frame }) => frame.index)).toEqual([0, 6]);
    expect(corrections[5].neighbours.map(({ frame }) => frame.index)).toEqual([4, 3]);
    corrections.forEach((correction, i) => expect(errorOf(clip, correction, shown[i])).toBeLessThan(0.15));
  });

  test.each([
    ['pads the frame rate', [0, 1, 2, 3, 4, 4, 5, 6, 7, 8], 4],
    ['stands in for a dropped frame', [0, 1, 2, 3, 4, 4, 6, 7, 8, 9], 4],
    ['follows every frame', [0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5], 2],
  ])('a repeat that %s repeats the correction', async (_, shown, original) => {
    const pan = simulateClip({ motion: 'sweep', turnDegrees: 25, frameCount: 10 });
    const corrections = await correct(pairsShowing(pan, shown), GIVEN);
    expect(corrections[original + 1]).toMatchObject({ repeated: true, warp: corrections[original].warp });
    expect(corrections).toHaveLength(shown.length);
    corrections.forEach((correction, i) => expect(errorOf(pan, correction, shown[i])).toBeLessThan(0.2));
  });

  test('frames lost to a change of frame rate are not taken for jolts under a global shutter', async () => {
    const pan = simulateClip({ motion: 'sweep', turnDegrees: 60, shake: 0.1, frameCount: 30 });
    const shown = pan.frames.map(({ index }) => index).filter((index) => index % 6 !== 5);
    const corrections = await correct(pairsShowing(pan, shown), GIVEN);
    corrections.forEach((correction, i) => expect(errorOf(pan, correction, shown[i])).toBeLessThan(0.2));
    expect((await correct(pairsShowing(pan, shown)))[0].readout.ratio).toBeGreaterThanOrEqual(0.5);
  });

  test('a blurred frame in a pan is bridged, with one warning', async () => {
    const pan = simulateClip({ motion: 'sweep', turnDegrees: 30, shake: 0.3, frameCount: 12 });
    const pairs = pan.pairs(TRACKS).map((pair, i) => (i === 5 || i === 6 ? untracked(pair) : pair));
    const warnings = [];
    const corrections = await correct(pairs, { ...GIVEN, onWarning: (w) => warnings.push(w) });
    expect(corrections.filter(({ weak }) => weak)).toEqual([corrections[6]]);
    expect(errorOf(pan, corrections[6])).toBeLessThan(0.15 * shiftOf(corrections[5]));
    expect(warnings).toEqual([expect.stringContaining(pan.frames[6].name)]);
  });

  test('through a long blank stretch the correction fades out', async () => {
    const pan = simulateClip({ motion: 'sweep', turnDegrees: 120, shake: 0.3, frameCount: 50 });
    const pairs = pan.pairs(TRACKS).map((pair, i) => (i >= 5 && i < 44 ? untracked(pair) : pair));
    const shifts = (await correct(pairs, GIVEN)).map(shiftOf);
    expect(shifts[25]).toBeLessThan(0.05 * shifts[4]);
    for (let i = 5; i < 45; i++) expect(Math.abs(shifts[i + 1] - shifts[i])).toBeLessThan(0.35 * shifts[4]);
  });

  test('any tracks at all give every frame a finite correction', async () => {
    const coordinate = fc.oneof(fc.integer({ min: 0, max: 359 }), fc.constant(100));
    const match = fc.record({ x1: coordinate, y1: coordinate, x2: coordinate, y2: coordinate });
    const lists = fc.array(fc.array(match, { maxLength: 30, size: 'max' }), { minLength: 1, maxLength: 5 });
    const holds = async (tracks) => {
      const { frames } = clip;
      const pairs = tracks.map((list, i) => ({ from: frames[i], to: frames[i + 1], matches: Matches.from(list) }));
      const corrections = await correct(pairs);
      expect(corrections).toHaveLength(pairs.length + 1);
      for (const { warp } of corrections) expect(PROBES.map((p) => warp.inverse(p).x)).not.toContain(NaN);
    };
    await fc.assert(fc.asyncProperty(lists, holds), { numRuns: 30 });
  });
});
