import { createFrames, createRgba, toRgba, type Frame } from '@rollstitch/core';
import * as av from 'node-av/constants';
import { Rational } from 'node-av/lib';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { concat, from, lastValueFrom, map } from 'rxjs';
import { contentAt } from '../shared/boxes.ts';
import { numberAt } from '../shared/bytes.ts';
import { contentsOf, failure, newPath, read } from './folder.fixture.ts';
import { readFrames } from './read-frames.ts';
import { listenTo, makeVideo, numbersOn, range, rewrite, TONE_TIME } from './video.fixture.ts';
import { writeVideo } from './write-video.ts';

function orange(size, frameCount = 3) {
  const picture = createRgba(size);
  picture.data.forEach((_, i) => (picture.data[i] = [200, 100, 50, 255][i % 4]));
  return createFrames({ name: 'orange', ...size, frameCount }, () => picture);
}

describe('sound', () => {
  it.each([
    ['a.mp4', 'aac', 'b.mp4', 'aac'],
    ['a.mp4', 'aac', 'b.mov', 'aac'],
    ['a.mp4', 'aac', 'b.mkv', 'aac'],
    ['a.mp4', 'aac', 'b.3gp', 'aac'],
    ['a.mp4', 'aac', 'b.webm', 'opus'],
    ['a.mp4', 'aac', 'b.avi', 'pcm_s16le'],
    ['a.mov', 'pcm_s16le', 'b.mp4', 'aac'],
    ['a.avi', 'pcm_s16le', 'b.mov', 'pcm_s16le'],
    ['a.mkv', 'libopus', 'b.mp4', 'aac'],
    ['a.mkv', 'libopus', 'b.webm', 'opus'],
    ['a.mts', 'aac', 'b.mp4', 'aac'],
  ])('from %s with %s stays in sync in %s as %s, whole or trimmed', async (name, codec, output, written) => {
    const sound = { codec, rate: codec === 'libopus' ? 48_000 : 44_100 };
    const source = await makeVideo(name, { sound, options: { bf: 0 }, ...(name === 'a.mts' && { format: 'mpegts' }) });
    const { frames: originals } = await read(source);
    for (const [first, end] of [
      [0, 40],
      [13, 35],
    ]) {
      const trim = first > 0 ? { from: originals[first].time, to: originals[end].time } : {};
      const { path, frames, video } = await rewrite(source, output, trim);
      expect(await numbersOn(frames)).toEqual(range(first, end));
      const heard = await listenTo(path);
      expect(heard.codec).toBe(written);
      // The tone starts with frame 25.
      expect(Math.abs(heard.toneTime - video.clockStart - frames[25 - first].time)).toBeLessThan(0.003);
      expect(Math.abs(heard.end - video.clockStart - video.endTime)).toBeLessThan(0.05);
    }
  });

  const AC3 = { codec: 'ac3' };
  it.each([
    ['whose clock starts again', [{ sound: AC3 }, { sound: AC3 }]],
    ['whose clock leaps ahead', [{ sound: AC3 }, { sound: AC3, muxing: { output_ts_offset: 900 } }]],
    ['in stereo and then mono', [{ sound: { codec: 'aac', channels: 2 } }, { sound: { codec: 'aac', rate: 32_000 } }]],
  ])('of joined recordings %s lasts, and stays in sync', async (_, parts) => {
    const paths = await Promise.all(parts.map((part) => makeVideo('a.mts', { format: 'mpegts', ...part })));
    writeFileSync(paths[0], readFileSync(paths[1]), { flag: 'a' });
    const { path, frames, video } = await rewrite(paths[0], 'b.mp4', { from: 1.9 });
    const toneFrame = frames[(await numbersOn(frames)).indexOf(25)];
    const heard = await listenTo(path);
    expect(Math.abs(heard.toneTime - toneFrame.time)).toBeLessThan(0.005);
    expect(Math.abs(heard.end - video.endTime)).toBeLessThan(0.1);
  });

  it('at a rate that the container refuses is converted', async () => {
    const { path } = await rewrite(await makeVideo('a.mkv', { sound: { codec: 'libmp3lame', rate: 11_025 } }), 'b.mp4');
    expect(await listenTo(path)).toMatchObject({ codec: 'aac', toneTime: expect.closeTo(TONE_TIME, 2) });
  });

  it.each(['aac', 'pcm_s16le'])('that starts late as %s keeps its place', async (codec) => {
    const { path } = await rewrite(await makeVideo('a.mkv', { sound: { codec, start: 0.5 } }), 'b.mp4');
    expect((await listenTo(path)).toneTime).toBeCloseTo(TONE_TIME, 2);
  });
});

describe('pictures', () => {
  it.each([3, 4, 6, 7])('end when the source does, however its %i uneven frames are reordered', async (frameCount) => {
    const source = await makeVideo('a.mp4', { frameCount, time: '0.04*N*N', options: { bf: 0 } });
    const { video } = await rewrite(source, 'b.mp4');
    expect(video.endTime).toBeCloseTo(0.04 * (frameCount - 1) ** 2 + 0.04, 6);
  });

  it.each(['b.mp4', 'b.mkv'])('keep uneven times, rotation, pixel shape and tags in %s', async (name) => {
    const tags = {
      colorSpace: av.AVCOL_SPC_BT470BG,
      colorRange: av.AVCOL_RANGE_JPEG,
      colorPrimaries: av.AVCOL_PRI_SMPTE432,
      colorTrc: av.AVCOL_TRC_IEC61966_2_1,
    };
    const source = await makeVideo('a.mp4', {
      frameCount: 5,
      time: '0.04*N*N',
      matrix: [0, 1, -1, 0],
      settings: { ...tags, sampleAspectRatio: new Rational(12, 11) },
      options: { bf: 0 },
      metadata: { creation_time: '2020-08-23T10:00:00.000000Z' },
    });
    const { frames, video } = await rewrite(source, name);
    expect(frames.map(({ time }) => time)).toEqual([0, 0.04, 0.16, 0.36, 0.64]);
    expect(video).toMatchObject({
      orientation: 6,
      pixelAspect: 12 / 11,
      endTime: expect.closeTo(0.68, 6),
      recorded: { tags },
    });
    expect(video.metadata.creation_time).toBe('2020-08-23T10:00:00.000000Z');
  });

  it('with pauses between them state their true length', async () => {
    const source = await makeVideo('a.mp4', { frameCount: 12, time: '0.04*N+gte(N,11)', options: { bf: 0 } });
    const header = contentAt(readFileSync((await rewrite(source, 'b.mp4')).path), 'moov', 'trak', 'mdia', 'mdhd');
    expect(numberAt(header, 16, 4) / numberAt(header, 12, 4)).toBeCloseTo(1.48, 3);
  });

  it('are turned upright for a container whose players do not turn them', async () => {
    const source = await makeVideo('a.mp4', { frameCount: 2, size: '64x48', matrix: [0, 1, -1, 0] });
    const { frames } = await rewrite(source, 'b.webm');
    expect(frames[1]).toMatchObject({ width: 48, height: 64, orientation: 1 });
    // Frame 1's bright stripe is at the left as stored, so a quarter turn clockwise puts it on top.
    const { data } = await frames[1].load();
    expect([data[3 * 48 + 24], data[60 * 48 + 24]].map((luma) => luma > 125)).toEqual([true, false]);
  });

  it.each([
    [{ width: 64, height: 48 }, []],
    [{ width: 63, height: 47 }, [expect.stringContaining('odd size')]],
  ])('from elsewhere keep their colour and the size %j', async (size, expectedWarnings) => {
    const [path, warnings] = [newPath('b.mp4'), []];
    await lastValueFrom(from(orange(size)).pipe(writeVideo(path, { onWarning: (message) => warnings.push(message) })));
    const { frames } = await read(path);
    expect(frames[2]).toMatchObject({ ...size, time: 2 / 30 });
    const { data } = toRgba(await frames[2].load());
    expect(Math.max(...[200, 100, 50].map((value, i) => Math.abs(data.at(i - 4)! - value)))).toBeLessThan(4);
    expect(warnings).toEqual(expectedWarnings);
  });

  it('of two clips follow each other', async () => {
    const [path, frames] = [newPath('b.mp4'), from(orange({ width: 32, height: 32 }))];
    await lastValueFrom(concat(frames, frames).pipe(writeVideo(path)));
    expect((await read(path)).frames.map(({ time }) => Math.round(3000 * time))).toEqual([0, 100, 200, 300, 400, 500]);
  });

  it('of another size are refused by name', async () => {
    const frames = [...orange({ width: 32, height: 32 }, 1), ...orange({ width: 48, height: 32 }, 1)];
    await expect(lastValueFrom(from(frames).pipe(writeVideo(newPath('b.mp4'))))).rejects.toEqual(
      failure('unwritable-output', /orange, frame 0.*48×32/),
    );
  });

  it.each(['b.mp4', 'b.mkv', 'b.webm'])('give the same %s on every run', async (name) => {
    const source = await makeVideo('a.mp4', { sound: { codec: 'aac' } });
    const [one, other] = [await rewrite(source, name), await rewrite(source, name)];
    expect(readFileSync(one.path).equals(readFileSync(other.path))).toBe(true);
  });
});

describe('safety', () => {
  const frames = orange({ width: 32, height: 32 }, 20);

  it('leaves an earlier result alone when a frame fails', async () => {
    const [path, error] = [newPath('b.mp4'), new Error('no light')];
    writeFileSync(path, 'earlier');
    const failing = map((frame: Frame) => (frame.index < 12 ? frame : { ...frame, load: () => Promise.reject(error) }));
    await expect(lastValueFrom(from(frames).pipe(failing, writeVideo(path, { force: true })))).rejects.toBe(error);
    expect([contentsOf(dirname(path)), readFileSync(path, 'utf8')]).toEqual([['b.mp4'], 'earlier']);
  });

  it('has removed its temporary file by the time that unsubscribing returns', async () => {
    const path = newPath('b.mp4');
    const seen = await new Promise((resolve) => {
      const onProgress = ({ done }) => {
        if (done !== 12) return;
        const before = contentsOf(dirname(path));
        subscription.unsubscribe();
        resolve([before, contentsOf(dirname(path))]);
      };
      const subscription = from(frames).pipe(writeVideo(path, { onProgress })).subscribe();
    });
    expect(seen).toEqual([[expect.stringMatching(/^\.rollstitch-.*\.part$/)], []]);
  });

  it('never overwrites the video that it reads', async () => {
    const source = await makeVideo('a.mp4', { frameCount: 2 });
    await expect(lastValueFrom(readFrames(source).pipe(writeVideo(source, { force: true })))).rejects.toEqual(
      failure('unwritable-output', /a\.mp4: it is an input/),
    );
  });
});
