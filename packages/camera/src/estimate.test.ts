import { Matches, mean } from '@rollstitch/core';
import { simulateClip } from '@rollstitch/simulator';
import { errorsOf, pairsShowing, TRACKS } from './estimate.fixture.ts';
import { estimateClipMotion } from './estimate.ts';
import { USUAL_LENS } from './lens.ts';
import { zoomAt } from './path.ts';
import { measureStep } from './steps/step.ts';
import { findShots } from './timeline/exposures.ts';

const GIVEN = { readoutRatio: 0.8 };
const estimate = async (clip, options = {}, tracks = TRACKS) =>
  (await estimateClipMotion(clip.pairs(tracks), options))!;

test('the motion is plain data, and does not depend on the resolution', async () => {
  const clip = simulateClip({ frameCount: 8 });
  const pairs = clip.pairs(TRACKS);
  const enlarge = (frame) => ({ ...frame, width: 960, height: 720, pixelAspect: 4 / 3 });
  const enlarged = pairs.map(({ from, to, matches }) => ({
    from: enlarge(from),
    to: enlarge(to),
    matches: new Matches(matches.coordinates.map((value, i) => (value + 0.5) * (i % 2 ? 2 : 1.5) - 0.5)),
  }));
  const [motion, other] = [(await estimateClipMotion(pairs, GIVEN))!, (await estimateClipMotion(enlarged, GIVEN))!];
  expect(JSON.parse(JSON.stringify(motion))).toEqual(motion);
  motion.shots[0].turn.controls.forEach((value, i) => expect(other.shots[0].turn.controls[i]).toBeCloseTo(value, 4));
});

describe('the lens', () => {
  test.each([
    ['a pinhole', {}],
    ['a barrel', { barrel: 0.15 }],
    ['a fisheye', { fisheye: 1, fieldOfViewDegrees: 130 }],
  ])('of %s is found with the readout', async (_, lens) => {
    const clip = simulateClip({ ...lens, shake: 2, frameCount: 20 });
    const motion = await estimate(clip);
    expect(motion.lens.source).toBe('estimated');
    expect(Math.abs((320 * motion.lens.focal) / clip.focalPx - 1)).toBeLessThan(0.02);
    expect(motion.readout.ratio).toBeCloseTo(0.8, 1);
    expect(mean(errorsOf(clip, motion))).toBeLessThan(0.04);
    expect(motion.shots[0]).toMatchObject({ zooms: false });
    expect(motion.shots[0].vibration).toBeUndefined();
  });

  test.each([
    ['a tripod', { shake: 0 }],
    ['a walk', { motion: 'walk', shake: 0.3 }],
    ['a ride', { motion: 'travel', shake: 0.3 }],
  ])('is assumed for %s, which neither zooms nor vibrates', async (_, options) => {
    const { lens, shots } = await estimate(simulateClip({ ...options, frameCount: 30 }), GIVEN);
    expect(lens.source).toBe('assumed');
    expect([shots[0].zooms, shots[0].vibration]).toEqual([false, undefined]);
  });

  test.each([1.5, 1 / 1.5])('is followed through a zoom by %d', async (zoom) => {
    const clip = simulateClip({ motion: 'sweep', turnDegrees: 50, zoom, frameCount: 20 });
    const motion = await estimate(clip, GIVEN);
    const focals = [0, 19].map((time) => 320 * motion.lens.focal * zoomAt(motion.shots[0], time));
    expect(Math.abs(focals[0] / clip.focalPx - 1)).toBeLessThan(0.02);
    expect(focals[1] / focals[0]).toBeCloseTo(zoom, 2);
    expect(mean(errorsOf(clip, motion))).toBeLessThan(0.06);
  });

  test('is kept as given, and refused when impossible', async () => {
    const lens = { ...USUAL_LENS, focal: 1.57, source: 'given' as const };
    expect((await estimate(simulateClip({ frameCount: 4 }), { lens })).lens).toEqual(lens);
    await expect(estimateClipMotion([], { lens: { ...lens, focal: 0 } })).rejects.toThrow('for lens');
  });
});

test.each([
  ['two tones', [77, 112]],
  ['many tones', [41, 52, 70, 83, 101, 133]],
])('a vibration of %s is found and removed', async (_, tones) => {
  const vibration = tones.map((hertz) => ({ hertz, degrees: 0.2 / tones.length }));
  const clip = simulateClip({ vibration, frameCount: 16 });
  const motion = await estimate(clip, {}, { ...TRACKS, count: 300 });
  expect(motion.shots[0].vibration).toBeDefined();
  expect(Math.abs(motion.readout.ratio - 0.8)).toBeLessThan(0.03);
  expect(mean(errorsOf(clip, motion))).toBeLessThan(0.15);
});

test.each([1, 2, 3])('a vibration at two and a half times the frame rate is no rhythm of lost frames (%i)', (seed) => {
  const vibration = [{ hertz: 75, degrees: 0.1 }];
  const pan = { motion: 'sweep', turnDegrees: 45, shake: 0.5, readoutRatio: 0.3, frameCount: 40 };
  const clip = simulateClip({ ...pan, vibration, seed });
  const [[, ...exposures]] = findShots(clip.pairs(TRACKS).map(measureStep));
  expect(exposures.map(({ elapsed }) => Math.round(elapsed))).toEqual(new Array(39).fill(1));
});

describe('what is not scenery', () => {
  test.each([
    ['a face with most of the tracks', { selfie: true }],
    ['burnt-in text', { captions: true }],
  ])('%s does not steer the camera', async (_, options) => {
    const clip = simulateClip({ ...options, frameCount: 20 });
    const pairs = clip.pairs({ ...TRACKS, count: 600 }).map((pair) => ({
      ...pair,
      matches: pair.matches.filter(({ x1, y1 }, i) => i % 3 === 0 || clip.moves(pair.from.index, { x: x1, y: y1 })),
    }));
    const motion = (await estimateClipMotion(pairs, GIVEN))!;
    expect(mean(errorsOf(clip, motion))).toBeLessThan(0.06);
  });

  test('a tram that passes a tripod is not taken for the camera', async () => {
    const clip = simulateClip({ shake: 0, movingObject: true, frameCount: 20 });
    expect(Math.max(...errorsOf(clip, await estimate(clip, GIVEN)))).toBeLessThan(0.03);
  });

  test('a whip pan is soft too, and is no cover', async () => {
    const clip = simulateClip({ motion: 'sweep', turnDegrees: 40, shake: 0.2, frameCount: 90 });
    const shown = [0, 1, 2, 3, 4, 5, 6, 7, 19, 31, 43, 55, 67, 79, 80, 81, 82, 83, 84, 85, 86];
    const pairs = pairsShowing(clip, shown).map((pair, i) => ({ ...pair, sharpness: i >= 7 && i < 13 ? 2 : 8 }));
    const { timeline } = (await estimateClipMotion(pairs, GIVEN))!;
    expect(timeline.frames.filter(({ tracked }) => !tracked)).toHaveLength(1);
  });

  test('a hand across the lens is bridged and marked, and does not cut the shot', async () => {
    const clip = simulateClip({ covered: [12, 30], frameCount: 44 });
    const isHidden = ({ index }) => index >= 11 && index <= 31;
    const pairs = clip.pairs(TRACKS).map((pair) => ({ ...pair, sharpness: isHidden(pair.to) ? 1.2 : 7.8 }));
    const { timeline, shots } = (await estimateClipMotion(pairs, GIVEN))!;
    const lost = timeline.frames.filter(({ tracked, index }) => !tracked && index > 0).map(({ index }) => index);
    expect(shots).toHaveLength(1);
    expect(lost).toEqual(expect.arrayContaining(Array.from({ length: 18 }, (_, i) => 13 + i)));
    expect([lost[0] > 8, lost.at(-1)! < 35]).toEqual([true, true]);
  });
});

describe('a changed frame rate', () => {
  const clip = simulateClip({ shake: 2, frameCount: 60 });

  test.each([
    [25, 30],
    [15, 60],
    [24, 60],
    [30, 24],
    [30, 25],
    [50, 30],
  ])('from %i to %i a second is undone', async (taken, rate) => {
    const count = Math.floor((Math.min(59, taken > rate ? 59 : 24) * rate) / taken);
    const shown = Array.from({ length: count }, (_, i) => Math.floor((i * taken) / rate + 0.3));
    const motion = (await estimateClipMotion(pairsShowing(clip, shown, rate), { readoutSeconds: 0.8 / taken }))!;
    expect(motion.timeline.frames.map(({ time }) => Math.round(time * 100) / 100)).toEqual(shown);
    expect(motion.readout.ratio).toBeCloseTo(0.8, 1);
    expect(mean(errorsOf(clip, motion, shown))).toBeLessThan(0.15);
  });

  test('is not seen in even frames, however unevenly they are stamped', async () => {
    const stamp = (frame) => ({ ...frame, time: (frame.index + 0.3 * Math.sin(2.4 * frame.index)) / 30 });
    const pairs = clip.pairs(TRACKS).map((pair) => ({ ...pair, from: stamp(pair.from), to: stamp(pair.to) }));
    const { timeline } = (await estimateClipMotion(pairs, GIVEN))!;
    expect(timeline.frames.map(({ time }) => time)).toEqual(clip.frames.map(({ index }) => index));
  });
});

test('a long clip is fitted batch by batch, with no joint', async () => {
  const clip = simulateClip({ frameCount: 1900 });
  const motion = await estimate(clip, GIVEN, { count: 24, noisePx: 0.01 });
  expect([motion.shots.length, motion.timeline.frames.length]).toEqual([1, 1900]);
  const round = { ...motion, timeline: { ...motion.timeline, frames: motion.timeline.frames.slice(1770, 1830) } };
  const shown = round.timeline.frames.map(({ index }) => index);
  expect(Math.max(...errorsOf(clip, round, shown))).toBeLessThan(0.1);
});
