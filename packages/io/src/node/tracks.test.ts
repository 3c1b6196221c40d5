import type { Frame } from '@rollstitch/core';
import * as av from 'node-av/constants';
import { readFileSync, writeFileSync } from 'node:fs';
import { lastValueFrom, map } from 'rxjs';
import { boxesIn, contentAt, handlerOf } from '../shared/boxes.ts';
import { numberAt, textAt } from '../shared/bytes.ts';
import { openContainer } from './av/demuxer.ts';
import { patchMatroska, readMatroskaChapters } from './containers/matroska.ts';
import { trackOf } from './containers/movie.ts';
import { newPath, read } from './folder.fixture.ts';
import { withBytesOf } from './read-bytes.ts';
import { readFrames } from './read-frames.ts';
import { listenTo, makeVideo, packetsOf, rewrite, TONE_TIME, withPackets } from './video.fixture.ts';
import { writeVideo } from './write-video.ts';

const SUBRIP = { codecType: av.AVMEDIA_TYPE_SUBTITLE, codecId: av.AV_CODEC_ID_SUBRIP };
const subtitles = withPackets(
  (muxer, tick) => muxer.addStream(SUBRIP, tick),
  [0, 0.2, 'Gone'],
  [0.3, 0.8, '<i>Héllo</i>'],
  [1, 1.5, 'A < B'],
);
const telemetry = withPackets(
  (muxer, tick) => muxer.addData(tick),
  [0, 0.4, 'one'],
  [0.4, 0.8, 'two'],
  [0.8, 1.6, 'three'],
);
const PHONE = {
  creation_time: '2021-05-06T05:08:09.000000Z',
  location: '+48.5000-002.2500/',
  'com.apple.quicktime.make': 'Apple',
  'com.apple.quicktime.creationdate': '2021-05-06T07:08:09+0200',
};
const movieOf = (path) => contentAt(readFileSync(path), 'moov');

it.each([
  ['b.mkv', '<i>Héllo</i>', 'A < B'],
  ['b.webm', 'Héllo', 'A &lt; B'],
  ['b.mp4', '\0\x06Héllo', '\0\x05A < B'],
])('trims subtitles into %s', async (name, first, second) => {
  const { path, warnings } = await rewrite(await makeVideo('a.mkv', { extend: subtitles }), name, {
    from: 0.4,
    to: 1.2,
  });
  expect((await packetsOf(path, av.AVMEDIA_TYPE_SUBTITLE)).packets).toEqual([
    [0, 0.4, first],
    [0.6, 0.8, second],
  ]);
  expect(warnings).toEqual([]);
});

it('trims chapters from Matroska to MP4 and back', async () => {
  const source = await makeVideo('a.mkv', { muxing: { metadata_header_padding: 999 } });
  const chapters = ['Zero', 'Öne', 'Two'].map((title, i) => ({ title, start: 0.5 * i, end: 0.5 * (i + 1) }));
  const { start, bytes } = await withBytesOf(source, (file) => patchMatroska(file, chapters, 999));
  writeFileSync(source, readFileSync(source).fill(bytes, start, start + bytes.length));
  const movie = await rewrite(source, 'b.mp4', { from: 0.6 });
  // FFmpeg takes a track that it has read chapters from for data.
  const container = await openContainer(movie.path);
  expect(container.streams[1]).toMatchObject({ nbFrames: 2n, discard: av.AVDISCARD_ALL });
  await container.closeInput();
  expect(await withBytesOf((await rewrite(movie.path, 'c.mkv', { to: 0.8 })).path, readMatroskaChapters)).toEqual([
    { title: 'Öne', start: 0, end: 0.4 },
    { title: 'Two', start: 0.4, end: 0.8 },
  ]);
  expect((await rewrite(source, 'b.avi')).warnings).toEqual([expect.stringContaining('does not keep the chapters')]);
});

it.each(['gpmd', 'rtmd'])('trims a data track of the kind %s', async (tag) => {
  const source = await makeVideo('a.mp4', { extend: telemetry });
  writeFileSync(source, readFileSync(source, 'latin1').replaceAll('gpmd', tag), 'latin1');
  const { path } = await rewrite(source, 'b.mov', { from: 0.6, to: 1.2 });
  const found = await packetsOf(path, av.AVMEDIA_TYPE_DATA);
  expect([found.tag, ...found.packets.map(([, , content]) => content)]).toEqual([tag, 'two', 'three']);
  // The edit list starts 200 ms into the first packet.
  const edits = contentAt(trackOf(movieOf(path), 2), 'edts', 'elst');
  expect(numberAt(edits, 12, 4)).toBe(200);
  expect((await rewrite(source, 'b.mkv', { to: 0.1 })).warnings).toEqual([
    expect.stringContaining(`the data (${tag}) of`),
  ]);
});

it("moves the timecode and the dates on by the trim, and puts Apple's keys and the place where libraries look", async () => {
  const source = await makeVideo('a.mkv', { frameCount: 60, metadata: { ...PHONE, timecode: '09:59:59:20' } });
  const first = await rewrite(source, 'b.mp4', { from: 1 });
  const { path, video } = await rewrite(first.path, 'c.mov', { from: 1 });
  expect(video.metadata).toMatchObject({
    ...PHONE,
    creation_time: '2021-05-06T05:08:11.000000Z',
    'com.apple.quicktime.creationdate': '2021-05-06T07:08:11+0200',
  });
  expect(await packetsOf(path, av.AVMEDIA_TYPE_DATA)).toMatchObject({ tag: 'tmcd', timecode: '10:00:01:20' });
  expect(textAt(contentAt(movieOf(path), 'meta', 'keys'))).toContain('com.apple.quicktime.make');
  expect(textAt(contentAt(movieOf(path), 'udta', '©xyz'), 4)).toBe(PHONE.location);
});

it('leaves no place, time or device when told to strip them', async () => {
  const metadata = { ...PHONE, timecode: '09:59:59:20' };
  const recipe = {
    frameCount: 3,
    metadata,
    muxing: { movflags: 'use_metadata_tags' },
    extend: telemetry,
    sound: { codec: 'aac' },
  };
  const { path, video, warnings } = await rewrite(await makeVideo('a.mov', recipe), 'b.mov', { stripMetadata: true });
  expect(readFileSync(path, 'latin1')).not.toMatch(/Apple|48\.5|2021/);
  expect(video.metadata.creation_time).toBeUndefined();
  expect(boxesIn(movieOf(path)).flatMap(({ content }) => handlerOf(content) || [])).toEqual(['vide', 'soun']);
  expect(warnings).toEqual([]);
});

it('keeps sound and tags through a stage that copies frames and their footage', async () => {
  const [source, path] = [await makeVideo('a.mkv', { metadata: PHONE, sound: { codec: 'aac' } }), newPath('b.mp4')];
  const copying = map((frame: Frame) => ({
    ...frame,
    footage: { ...frame.footage },
    load: (signal) => frame.load(signal),
  }));
  await lastValueFrom(readFrames(source).pipe(copying, writeVideo(path)));
  expect((await listenTo(path)).toneTime).toBeCloseTo(TONE_TIME, 2);
  expect((await read(path)).frames[0].exif).toMatchObject({ Make: 'Apple', DateTimeOriginal: '2021:05:06 07:08:09' });
});
