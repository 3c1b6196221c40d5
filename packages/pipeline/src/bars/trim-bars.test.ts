import { createFrames, createRgba, mean, toRgba, toYuv, type Frame } from '@rollstitch/core';
import { simulateClip } from '@rollstitch/simulator';
import fc from 'fast-check';
import { from, lastValueFrom, toArray } from 'rxjs';
import { makePanorama, rectifyClip, trimBars } from '../index.ts';

type Level = (x: number, y: number, index: number) => number;

function clipOf(width: number, height: number, levelAt: Level, yuv = false): Frame[] {
  return createFrames({ name: 'boxed', width, height, frameCount: 12 }, (index) => {
    const picture = createRgba({ width, height });
    for (let i = 0; i < width * height; i++) {
      const level = levelAt(i % width, Math.floor(i / width), index);
      picture.data.fill(level, 4 * i, 4 * i + 3)[4 * i + 3] = 255;
    }
    return yuv ? toYuv(picture, { matrix: 'bt709', fullRange: true }) : picture;
  });
}

/** The frames with `barPx` of black above and below, and a subtitle in the lower bar. */
function letterboxed(frames: readonly Frame[], barPx: number): Frame[] {
  return frames.map((frame) => ({
    ...frame,
    height: frame.height + 2 * barPx,
    load: async () => {
      const picture = createRgba({ width: frame.width, height: frame.height + 2 * barPx });
      picture.data.forEach((_, i) => (picture.data[i] = i % 4 === 3 ? 255 : 0));
      picture.data.set(toRgba(await frame.load()).data, 4 * frame.width * barPx);
      const subtitle = 4 * (frame.width * (picture.height - 6) + 40);
      picture.data.fill(255, subtitle, subtitle + 4 * 50);
      return picture;
    },
  }));
}

const all = (frames, stage): Promise<Frame[]> => lastValueFrom(from(frames).pipe(stage, toArray()));
const texture: Level = (x, y) => 60 + ((7 * x + 13 * y) % 150);

it('cuts bars of any depth off frames of any size and format, and at most two lines of the picture', async () => {
  const [side, bar] = [fc.integer({ min: 40, max: 70 }), fc.integer({ min: 0, max: 15 })];
  await fc.assert(
    fc.asyncProperty(side, side, bar, bar, fc.boolean(), async (width, height, barX, barY, yuv) => {
      const isBar = (x, y) => Math.min(x, width - 1 - x) < barX || Math.min(y, height - 1 - y) < barY;
      fc.pre(barX < 0.25 * width && barY < 0.25 * height);
      const frames = clipOf(width, height, (x, y, i) => (isBar(x, y) ? (x + y) % 5 : texture(x, y, i)), yuv);
      const picture = toRgba(await (await all(frames, trimBars()))[3].load());
      const [left, top] = [(width - picture.width) / 2, (height - picture.height) / 2];
      expect([0, 1, 2]).toContain(left - barX);
      expect([0, 1, 2]).toContain(top - barY);
      const truth = await clipOf(picture.width, picture.height, (x, y, i) => texture(x + left, y + top, i))[0].load();
      expect(picture.data).toEqual(truth.data);
    }),
    { numRuns: 30 },
  );
});

it('finds the bars of a clip that fades in, and says so', async () => {
  const warnings = [];
  const frames = clipOf(80, 60, (x, y, i) => (x < 20 || x >= 60 ? 0 : (texture(x, y, i) * i) / 11));
  await all(frames, trimBars({ onWarning: (warning) => warnings.push(warning) }));
  expect(warnings).toEqual(['boxed has black bars. Only the 36×60 pixels between them are used.']);
});

it.each<[string, Level]>([
  ['a black clip', () => 0],
  ['a night sky over a dark street', (x, y, i) => (y < 25 || y > 52 ? 0 : texture(x, y, i))],
  ['a lit stage', (x, y, i) => (Math.hypot(x - 40, y - 30) < 27 ? texture(x, y, i) : 0)],
  ['bars that go away', (x, y, i) => (i < 10 && (x < 20 || x >= 60) ? 0 : texture(x, y, i))],
])('leaves %s alone', async (_, levelAt) => {
  const frames = clipOf(80, 60, levelAt);
  expect(await all(frames, trimBars())).toEqual(frames);
});

it('keeps bars and their subtitles still round a stabilised picture', async () => {
  const boxed = letterboxed(simulateClip({ width: 240, height: 136, frameCount: 10 }).frames, 20);
  const steadied = await all(boxed, rectifyClip({ readoutRatio: 0.8, stabilize: 1 }));
  for (const i of [0, 5, 9]) {
    const [{ data, height }, { data: taken }] = [await steadied[i].load(), await boxed[i].load()];
    const rows = (bytes, first, end) => bytes.subarray(4 * 240 * first, 4 * 240 * end);
    expect([height, steadied[i].height]).toEqual([176, 176]);
    expect(rows(data, 0, 20)).toEqual(rows(taken, 0, 20));
    expect(rows(data, 156, 176)).toEqual(rows(taken, 156, 176));
    expect(rows(data, 20, 21)).toEqual(rows(data, 22, 23));
    expect(rows(data, 22, 154)).not.toEqual(rows(taken, 22, 154));
  }
});

it('gives the panorama of the clip without its bars', async () => {
  const { frames } = simulateClip({ motion: 'sweep', turnDegrees: 40, width: 240, height: 136, frameCount: 14 });
  const stitched = (input) => lastValueFrom(from<Frame[]>(input).pipe(makePanorama({ readoutRatio: 0.8 })));
  const [{ picture: clean }, { picture }] = [await stitched(frames), await stitched(letterboxed(frames, 30))];
  expect(picture.height / clean.height).toBeCloseTo(132 / 136, 1);
  expect(Math.abs(mean(picture.data) - mean(clean.data))).toBeLessThan(2);
});
