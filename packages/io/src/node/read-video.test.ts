import { createRgba, loadGrey, shrink, toGrey, toRgba } from '@rollstitch/core';
import fc from 'fast-check';
import * as av from 'node-av/constants';
import { Rational } from 'node-av/lib';
import { readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { from, lastValueFrom } from 'rxjs';
import { failure, newFolder, newPath, read } from './folder.fixture.ts';
import { readFrames } from './read-frames.ts';
import { makeVideo, numberOn, numbersOn, range, RATE } from './video.fixture.ts';
import { writeImages } from './write-images.ts';

const colourOf = async (path) => [...toRgba(await (await read(path)).frames[0].load()).data.subarray(0, 3)];
const near = (values, tolerance) => values.map((value) => expect.closeTo(value, -Math.log10(2 * tolerance)));

describe.each([
  ['H.264 with B-frames', 'a.mp4', {}],
  ['H.264 with open groups of pictures', 'a.mkv', { options: { 'x264-params': 'open-gop=1' } }],
  ['H.264 with gradual refresh', 'a.mp4', { options: { 'intra-refresh': 1, bf: 0 } }],
  ['H.264 with B-frames and no timestamps', 'a.avi', {}],
  ['H.264 without timestamps', 'a.avi', { options: { bf: 0 } }],
  ['H.264 in a transport stream', 'a.mts', { format: 'mpegts' }],
  ['bare H.264', 'a.h264', { format: 'h264' }],
  ['HEVC with a timecode track', 'a.mov', { codec: 'libx265', metadata: { timecode: '01:00:00:00' } }],
  ['VP9 of an odd size', 'a.webm', { codec: 'libvpx-vp9', size: '67x45' }],
  ['10-bit AV1', 'a.mp4', { codec: 'libsvtav1', pixelFormat: 'yuv420p10le' }],
  ['MPEG-4 with B-frames', 'a.avi', { codec: 'mpeg4' }],
  ['4:2:2 Motion JPEG', 'a.avi', { codec: 'mjpeg', pixelFormat: 'yuvj422p' }],
  ['MPEG-4 with sound', 'a.3gp', { codec: 'mpeg4', sound: { codec: 'aac' } }],
])('%s in %s', (_, name, recipe) => {
  let video;
  beforeAll(async () => (video = await read(await makeVideo(name, recipe))));

  it('gives every frame once, at its time', async () => {
    const { frames, warnings } = video;
    expect(await numbersOn(frames)).toEqual(range(0, 40));
    expect(frames.map(({ time }) => time)).toEqual(
      near(
        range(0, 40).map((i) => i / RATE),
        1e-6,
      ),
    );
    expect(frames[0].footage).toMatchObject({
      kind: 'video',
      frameCount: 40,
      framePeriod: expect.closeTo(1 / RATE, 6),
    });
    expect(`${frames[0].width}x${frames[0].height}`).toBe(recipe.size ?? '64x64');
    expect(warnings).toEqual([]);
  });

  it.each([1, 3])('gives the same grey picture by its short cut, shrunk by %i', async (factor) => {
    const frame = video.frames[7];
    const { data, ...shape } = await loadGrey(frame, factor);
    const { data: expected, ...expectedShape } = shrink(toGrey(await frame.load()), factor);
    expect(shape).toEqual(expectedShape);
    expect([...data]).toEqual([...expected]);
  });

  it('gives the right frame in any order of loading', async () => {
    const orders = fc.array(fc.nat(39), { minLength: 6, maxLength: 12 });
    const holds = async (order) => expect(await numbersOn(order.map((i) => video.frames[i]))).toEqual(order);
    await fc.assert(fc.asyncProperty(orders, holds), { numRuns: 4 });
    expect(video.warnings).toEqual([]);
  });
});

it('forgets the short cut to grey when a frame is given other pixels', async () => {
  const [frame] = (await read(await makeVideo('a.mp4', { frameCount: 2 }))).frames;
  const black = { ...frame, load: async () => createRgba(frame) };
  expect(Math.max(...(await loadGrey(frame, 2)).data)).toBeGreaterThan(0);
  expect(Math.max(...(await loadGrey(black, 2)).data)).toBe(0);
});

describe('times', () => {
  it('leaves out the frames that an edit list hides', async () => {
    const { frames } = await read(await makeVideo('a.mp4', { time: `(N-4)/${RATE}` }));
    expect(await numbersOn([...frames, frames[0]])).toEqual([...range(4, 40), 4]);
    expect(frames[0]).toMatchObject({ index: 0, time: 0 });
  });

  it('keeps a variable frame rate', async () => {
    const { frames } = await read(await makeVideo('a.mkv', { frameCount: 6, time: '0.04*N+0.5*gte(N,3)' }));
    expect(frames.map(({ time }) => time)).toEqual(near([0, 0.04, 0.08, 0.62, 0.66, 0.7], 1e-6));
    expect(frames[0].footage.framePeriod).toBeCloseTo(0.04, 6);
  });

  it('takes the frames from `from` up to `to`, and says where the video ends', async () => {
    const path = await makeVideo('a.mp4', { frameCount: 120 });
    const { frames } = await read(path, { from: 0.6, to: 1 });
    expect(await numbersOn(frames)).toEqual(range(15, 25));
    expect(frames[0]).toMatchObject({ index: 15, time: 0.6, name: `${path}, frame 15`, footage: { frameCount: 10 } });
    await expect(read(path, { from: 9 })).rejects.toEqual(failure('too-few-frames', /a\.mp4.*ends at 4\.80 s/));
    expect(() => readFrames(path, { from: 2, to: 1 })).toThrow(failure('invalid-option', /for to/));
  });

  it('keeps frames that share a time, without delaying the rest', async () => {
    const path = await makeVideo('a.mkv', { frameCount: 6, time: '0.04*(N-gte(N,3))', options: { bf: 0 } });
    const { frames } = await read(path);
    expect(await numbersOn(frames)).toEqual(range(0, 6));
    expect(frames.map(({ time }) => time)).toEqual(near([0, 0.04, 0.08, 0.081, 0.12, 0.16], 1e-6));
  });

  it('reads recordings that were joined end to end', async () => {
    const path = await makeVideo('a.mts', { format: 'mpegts' });
    writeFileSync(path, readFileSync(path), { flag: 'a' });
    const { frames } = await read(path);
    expect(await numbersOn(frames)).toEqual([...range(0, 40), ...range(0, 40)]);
    expect(frames[79].time - frames[0].time).toBeCloseTo(79 / RATE, 6);
  });
});

describe('shape and colour', () => {
  it.each([
    [[0, 1, -1, 0], 6], // What a phone writes for portrait.
    [[0, -1, 1, 0], 8],
    [[-1, 0, 0, -1], 3],
    [[-1, 0, 0, 1], 2],
  ])('reads the display matrix %j as orientation %i, and leaves the pixels as stored', async (matrix, orientation) => {
    const { frames } = await read(await makeVideo('a.mov', { frameCount: 2, size: '64x48', matrix }));
    expect(frames[1]).toMatchObject({ width: 64, height: 48, orientation });
    expect(await numberOn(frames[1])).toBe(1);
  });

  it('scales frames to the first size when the size changes on the way', async () => {
    const [path, smaller] = await Promise.all(
      ['64x64', '32x48'].map((size) => makeVideo('a.h264', { format: 'h264', size })),
    );
    writeFileSync(path, readFileSync(smaller), { flag: 'a' });
    const { frames } = await read(path);
    expect(await frames[53].load()).toMatchObject({ width: 64, height: 64, data: { length: 1.5 * 64 * 64 } });
    expect(await numbersOn(frames)).toEqual([...range(0, 40), ...range(0, 40)]);
  });

  it('reads non-square pixels', async () => {
    const path = await makeVideo('a.mp4', { frameCount: 1, settings: { sampleAspectRatio: new Rational(4, 3) } });
    expect((await read(path)).frames[0].pixelAspect).toBeCloseTo(4 / 3, 9);
  });

  it.each([
    ['limited BT.601', 'lum=123:cb=91:cr=175', { colorSpace: av.AVCOL_SPC_SMPTE170M }],
    ['untagged, small', 'lum=123:cb=91:cr=175', {}],
    ['limited BT.709', 'lum=117:cb=96:cr=174', { colorSpace: av.AVCOL_SPC_BT709 }],
    ['full BT.601', 'lum=124:cb=86:cr=182', { colorSpace: av.AVCOL_SPC_BT470BG, colorRange: av.AVCOL_RANGE_JPEG }],
  ])('sees the same orange in %s video', async (_, samples, settings) => {
    for (const pixelFormat of ['yuv420p', 'yuv444p']) {
      const recipe = { frameCount: 1, draw: `geq=${samples}`, pixelFormat, settings, options: { qp: 0 } };
      expect(await colourOf(await makeVideo('a.mp4', recipe))).toEqual(near([200, 100, 50], 2.5));
    }
  });

  it('converts RGB video', async () => {
    const recipe = { codec: 'png', frameCount: 1, draw: 'geq=lum=123:cb=91:cr=175', pixelFormat: 'rgb24' };
    expect(await colourOf(await makeVideo('a.mov', recipe))).toEqual(near([200, 100, 50], 3.5));
  });

  // Black, 18% grey and paper white are at 0, 38% and 75% of the signal in HLG, and at 0, 38% and 58% in PQ.
  it.each([
    ['HLG', av.AVCOL_TRC_ARIB_STD_B67, 0.75],
    ['PQ', av.AVCOL_TRC_SMPTE2084, 0.58],
  ])('tone-maps %s, and says so where the result is not HDR', async (name, colorTrc, white) => {
    const settings = { colorTrc, colorSpace: av.AVCOL_SPC_BT2020_NCL, colorPrimaries: av.AVCOL_PRI_BT2020 };
    const draw = `geq=lum='16+219*if(eq(N,2),${white},0.38*N)':cb=128:cr=128`;
    const path = await makeVideo('a.mp4', {
      codec: 'libx265',
      frameCount: 3,
      pixelFormat: 'yuv420p10le',
      draw,
      settings,
    });
    const { frames, warnings } = await read(path);
    const [black, grey, paper] = await Promise.all(frames.map(async (frame) => toRgba(await frame.load()).data[1]));
    expect(black).toBeLessThan(4);
    expect(grey).toEqual(near([110], 20)[0]);
    expect(paper).toBeGreaterThan(200);
    expect(warnings).toEqual([]);
    await lastValueFrom(
      from(frames).pipe(writeImages(newFolder(), { onWarning: (message) => warnings.push(message) })),
    );
    expect(warnings).toEqual([expect.stringMatching(`HDR \\(${name}\\).*tone-mapped`)]);
  });
});

describe('broken files', () => {
  const noisy = {
    draw: "geq=lum='if(bitand(N,pow(2,floor(8*X/W))),200,50)+30*random(0)':cb=128:cr=128",
    options: { bf: 0 },
  };

  it.each(['a.mp4', 'a.mkv', 'a.avi'])('gives what can be read of a cut-off %s, with a warning', async (name) => {
    const path = await makeVideo(name, noisy);
    truncateSync(path, Math.round(0.6 * statSync(path).size));
    const { frames, warnings } = await read(path);
    expect(frames.length).toBeGreaterThan(10);
    expect(await numbersOn(frames)).toEqual(range(0, frames.length));
    expect(warnings).toEqual([expect.stringContaining(`${name} is cut off`)]);
  });

  it('keeps the count of frames through a damaged stretch, with one warning', async () => {
    const path = await makeVideo('a.mp4', noisy);
    const bytes = readFileSync(path);
    writeFileSync(path, bytes.fill(0, Math.round(0.4 * bytes.length), bytes.length >> 1));
    const { frames, warnings } = await read(path);
    const numbers = await numbersOn(frames);
    expect([numbers.slice(0, 10), numbers.slice(30)]).toEqual([range(0, 10), range(30, 40)]);
    expect(warnings).toEqual([expect.stringContaining('is damaged at frame')]);
  });

  it('names the cause when there is nothing to read', async () => {
    const written = (name, content) => {
      const path = newPath(name);
      writeFileSync(path, content);
      return path;
    };
    const video = await makeVideo('a.mp4');
    const cases = [
      [newPath('gone.mp4'), /gone\.mp4: there is no such file/],
      [written('empty.mp4', ''), /empty\.mp4: the file is empty/],
      [written('notes.mp4', 'not a video'), /notes\.mp4: it is neither a video nor an image/],
      [written('list.mp4', `ffconcat version 1.0\nfile '${video}'`), /list\.mp4: it is neither a video nor an image/],
      [written('stump.mp4', readFileSync(video).subarray(0, 40)), /stump\.mp4: its header or index is missing/],
      [await makeVideo('tone.mp4', { frameCount: 0, sound: { codec: 'aac' } }), /tone\.mp4: it has no video track/],
    ];
    for (const [path, message] of cases) await expect(read(path)).rejects.toEqual(failure('unreadable-input', message));
  });

  it('refuses a giant video from its header', async () => {
    const path = newPath('giant.y4m');
    writeFileSync(path, 'YUV4MPEG2 W16000 H16000 F25:1 C420\nFRAME\n');
    await expect(read(path)).rejects.toEqual(failure('limit-exceeded', /giant\.y4m.*16000×16000/));
  });
});
