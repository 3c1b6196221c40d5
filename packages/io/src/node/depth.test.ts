import { loadDeep, toRgba, type Frame } from '@rollstitch/core';
import * as av from 'node-av/constants';
import { readFileSync } from 'node:fs';
import { from, lastValueFrom, map } from 'rxjs';
import { lightLevelsOf, masteringDisplayOf } from './av/side-data.ts';
import { failure, newPath, read } from './folder.fixture.ts';
import { card, cardImage, quarterError, QUARTERS, save } from './image.fixture.ts';
import { makeVideo, range, RATE, rewrite } from './video.fixture.ts';
import { writeVideo } from './write-video.ts';

const PQ = {
  colorTrc: av.AVCOL_TRC_SMPTE2084,
  colorSpace: av.AVCOL_SPC_BT2020_NCL,
  colorPrimaries: av.AVCOL_PRI_BT2020,
  chromaLocation: av.AVCHROMA_LOC_TOPLEFT,
};
const DISPLAY = 'G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50)';
const ramp = (pixelFormat) => `format=${pixelFormat},geq=lum=300+X+Y:cb=400+Y:cr=600-X`;
const deepOf = async (path) => loadDeep((await read(path)).frames[1]);
const worst = (a, b) => a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);

describe('HDR', () => {
  let source;
  beforeAll(async () => {
    const options = { 'x265-params': `lossless=1:log-level=none:master-display=${DISPLAY}:max-cll=900,200` };
    const pixelFormat = 'yuv420p10le';
    source = await makeVideo('a.mp4', {
      codec: 'libx265',
      frameCount: 3,
      pixelFormat,
      draw: ramp(pixelFormat),
      settings: PQ,
      options,
    });
  });

  it.each([
    ['b.mp4', undefined, 'hevc'],
    ['b.webm', undefined, 'vp9'],
    ['b.mkv', 'av1', 'av1'],
    ['b.mp4', 'h264', 'h264'],
    ['b.mov', 'prores', 'prores'],
  ])('stays so in %s with the codec %s', async (name, codec, written) => {
    const { path, video, warnings } = await rewrite(source, name, { codec, quality: 95 });
    expect(video).toMatchObject({ codec: written, hdr: 'PQ', recorded: { bits: 10, colour: { matrix: 'bt2020' } } });
    expect([masteringDisplayOf(video.viewingData, true), lightLevelsOf(video.viewingData)]).toEqual([
      DISPLAY,
      '900,200',
    ]);
    expect(worst((await deepOf(path)).data.subarray(0, 64 * 64), (await deepOf(source)).data)).toBeLessThan(8);
    expect(warnings).toEqual([]);
  });

  it('keeps its chroma siting, however few its frames', async () => {
    const { video } = await rewrite(source, 'b.mp4', { to: 1 / RATE });
    expect(video.recorded.tags).toMatchObject(PQ);
  });

  it.each([
    ['b.mp4', { sdr: true }, []],
    ['b.3gp', {}, [expect.stringMatching(/b\.3gp does not keep the 10-bit depth and HDR \(PQ\) of .*a\.mp4/)]],
  ])('is tone-mapped for %s with %j', async (name, options, expected) => {
    const { video, frames, warnings } = await rewrite(source, name, options);
    expect(video).toMatchObject({ codec: 'h264', hdr: undefined, recorded: undefined, viewingData: new Map() });
    expect(worst((await frames[1].load()).data, (await (await read(source)).frames[1].load()).data)).toBeLessThan(8);
    expect(warnings).toEqual(expected);
  });

  it("takes a stage's sRGB title at the brightness of paper", async () => {
    const [path, title] = [newPath('b.mkv'), { ...card(64, 64), data: new Uint8Array(4 * 64 * 64).fill(255) }];
    const titled = map((frame: Frame) => (frame.index === 1 ? { ...frame, load: async () => title } : frame));
    await lastValueFrom(from((await read(source)).frames).pipe(titled, writeVideo(path, { codec: 'ffv1' })));
    // BT.2408 puts it at 58% of PQ's signal.
    expect(((await deepOf(path)).data[0] - 64) / 876).toBeCloseTo(0.58, 2);
  });
});

it.each(['yuv422p10le', 'yuv444p12le', 'yuv420p16le'])('keeps every sample of %s in FFV1', async (pixelFormat) => {
  const source = await makeVideo('a.mkv', {
    codec: 'ffv1',
    size: '37x21',
    frameCount: 2,
    pixelFormat,
    draw: ramp(pixelFormat),
  });
  const picture = await deepOf((await rewrite(source, 'b.mkv', { codec: 'ffv1' })).path);
  expect([picture.data[0], picture.data[37 * 21 - 1]]).toEqual([300, 356]);
  expect(picture).toEqual(await deepOf(source));
});

it.each([2, 3, 4, 5, 6, 7, 8])(
  'makes 10-bit video of 16-bit images in orientation %i, upright',
  async (orientation) => {
    const [path, image] = [newPath('b.webm'), cardImage().toColourspace('rgb16').withMetadata({ orientation }).png()];
    await lastValueFrom(from((await read(await save('a.png', image))).frames).pipe(writeVideo(path)));
    const [frame] = (await read(path)).frames;
    const order = { 2: '1032', 3: '3210', 4: '2301', 5: '0213', 6: '2031', 7: '3120', 8: '1302' }[orientation];
    expect(await loadDeep(frame)).toMatchObject({ bits: 10, chroma: '4:2:0' });
    expect(
      quarterError(
        toRgba(await frame.load()),
        [...order].map((i) => QUARTERS[i]),
      ),
    ).toBeLessThan(5);
  },
);

it.each([
  // Display P3 (200, 100, 50), whose curve is taken as BT.1886's.
  ['Display P3', 'lum=117:cb=96:cr=174', { colorSpace: 1, colorPrimaries: 12, colorTrc: 1 }, [214, 93, 26]],
  ['YCgCo', 'lum=113:cb=116:cr=203', { colorSpace: 8, colorRange: 2 }, [200, 101, 50]],
  ['constant luminance', 'lum=126:cb=128:cr=128', { colorSpace: 10, colorPrimaries: 9, colorTrc: 14 }, [128, 128, 128]],
  ['log100', 'lum=117:cb=96:cr=174', { colorSpace: 1, colorTrc: 9 }, [200, 100, 50]],
])('loads %s as sRGB, and writes it as it was', async (_, samples, settings, colour) => {
  const recipe = { codec: 'ffv1', frameCount: 1, draw: `geq=${samples}`, pixelFormat: 'yuv422p', settings };
  const source = await makeVideo('a.mkv', recipe);
  expect(quarterError(toRgba(await (await read(source)).frames[0].load()), [colour])).toBeLessThan(5);
  const { video, frames, warnings } = await rewrite(source, 'b.mp4');
  expect((video.recorded ?? video.plain).tags).toMatchObject(settings);
  expect(quarterError(toRgba(await frames[0].load()), [colour])).toBeLessThan(6);
  expect(warnings).toEqual([expect.stringContaining('does not keep the 4:2:2 chroma')]);
});

it("shows only the part that the container's crop leaves", async () => {
  const crop = Buffer.from(Uint32Array.of(2, 6, 8, 16).buffer);
  const recipe = {
    frameCount: 1,
    draw: 'geq=lum=X+2*Y:cb=128:cr=128',
    options: { qp: 0 },
    sideData: [av.AV_PKT_DATA_FRAME_CROPPING, crop],
  };
  const [frame] = (await read(await makeVideo('a.mov', recipe))).frames;
  expect(frame).toMatchObject({ width: 40, height: 56 });
  expect(await frame.load()).toMatchObject({ width: 40, height: 56, data: { 0: 12, [40 * 56 - 1]: 47 + 2 * 57 } });
});

it.each(['tff', 'bff'])('makes a frame of each field (%s), the same in any order of loading', async (scan) => {
  const draw = `geq=lum=20+4*N:cb=128:cr=128,interlace=scan=${scan}:lowpass=off`;
  const recipe = { frameCount: 48, draw, options: { flags: '+ildct+ilme', g: 6, sc_threshold: 0, qp: 2 } };
  const { frames } = await read(await makeVideo('a.mp4', recipe));
  expect(frames.slice(0, 46).map(({ time }) => Math.round(100 * time * RATE))).toEqual(range(0, 46).map((i) => 50 * i));
  const [one, other] = [new AbortController(), new AbortController()];
  const inOrder = [];
  for (const frame of frames) inOrder.push(await frame.load(one.signal));
  // Field i was filmed at the level 20 + 4i, and so are the rows that it lacked.
  const errors = inOrder.map(({ data }, i) =>
    Math.max(...[30, 31].map((y) => Math.abs(data[64 * y + 32] - 20 - 4 * i))),
  );
  expect(errors).toHaveLength(48);
  expect(Math.max(...errors.slice(2, -2))).toBeLessThan(2);
  for (const i of [38, 24, 47, 13]) expect(worst((await frames[i].load(other.signal)).data, inOrder[i].data)).toBe(0);
  [one, other].forEach((controller) => controller.abort());
});

it('spends more bytes on a higher quality', async () => {
  const source = await makeVideo('a.mp4', { frameCount: 4, draw: 'geq=lum=128+60*random(0):cb=128:cr=128' });
  const sizeAt = async (quality) => readFileSync((await rewrite(source, 'b.mp4', { quality })).path).length;
  expect(await sizeAt(100)).toBeGreaterThan(2 * (await sizeAt(20)));
});

it('refuses a codec that the container does not hold, before any work', () => {
  expect(() => writeVideo('b.mp4', { codec: 'prores' })).toThrow(failure('invalid-option', /b\.mp4 holds.*\.mkv/));
  expect(() => writeVideo('b.mp4', { quality: 101 })).toThrow(failure('invalid-option', /quality/));
});
