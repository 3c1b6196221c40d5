import { planesOf, type Frame } from '@rollstitch/core';
import * as av from 'node-av/constants';
import { avChannelLayoutDefault, avGetCodecName, Codec, Rational, type Stream } from 'node-av/lib';
import { dirname } from 'node:path';
import { runInThisContext } from 'node:vm';
import { lastValueFrom } from 'rxjs';
import { openCodec, openContainer } from './av/demuxer.ts';
import { FilterChain } from './av/filter-chain.ts';
import { createAvFrame, createPacket } from './av/library.ts';
import { Muxer } from './av/muxer.ts';
import { contentsOf, newPath, read } from './folder.fixture.ts';
import { ORIGINS } from './origins.ts';
import { videoFormatOf } from './output-formats.ts';
import { readFrames } from './read-frames.ts';
import { writeVideo } from './write-video.ts';

// The AV1 encoder prints a banner unless the real environment, not jest's copy of it, says otherwise.
runInThisContext('process').env.SVT_LOG = '1';

export const RATE = 25;
/** When the tone in a test video's sound starts, in seconds. Before it there is silence. */
export const TONE_TIME = 1;

/** Eight upright stripes spell the frame's number in binary. */
const NUMBERED = "geq=lum='if(bitand(N,pow(2,floor(8*X/W))),200,50)':cb=100:cr=150";

const QUICK = {
  libx264: { g: 10, bf: 2, b_strategy: 0, threads: 1 },
  libx265: { preset: 'ultrafast', 'x265-params': 'keyint=10:open-gop=1:bframes=3:b-adapt=0:log-level=none' },
  'libvpx-vp9': { g: 10, 'cpu-used': 8 },
  libsvtav1: { g: 16, preset: 12 },
  mpeg4: { g: 10, bf: 2 },
};

export interface VideoRecipe {
  codec?: string;
  format?: string;
  size?: string;
  frameCount?: number;
  /** FFmpeg filters that draw the frames. */
  draw?: string;
  /** An FFmpeg expression for frame N's time in seconds. */
  time?: string;
  pixelFormat?: string;
  settings?: object;
  options?: object;
  matrix?: number[];
  sideData?: [av.AVPacketSideDataType, Buffer];
  metadata?: Record<string, string>;
  sound?: { codec: string; rate?: number; start?: number; channels?: number };
  /** Adds to the streams before the file is started. What it returns runs once it is. */
  extend?: (muxer: Muxer) => () => void;
  muxing?: object;
}

/** Makes a small video file with FFmpeg's own generators. */
export async function makeVideo(name: string, recipe: VideoRecipe = {}): Promise<string> {
  const { codec = 'libx264', size = '64x64', frameCount = 40, draw = NUMBERED, time = `N/${RATE}`, sound } = recipe;

  const path = newPath(name);
  const muxer = new Muxer(path, (recipe.format ?? videoFormatOf(name)) as 'mp4');
  const ticks = name.endsWith('.avi') ? RATE : 1000;
  const frame = createAvFrame();
  const tracks = [];
  if (frameCount > 0) {
    const source = [`nullsrc=s=${size}:r=${RATE}:d=${frameCount / RATE}`, 'format=yuv444p', draw, `settb=1/${ticks}`];
    const shape = [`setpts='round((${time})/TB)'`, `format=${recipe.pixelFormat ?? 'yuv420p'}`, 'buffersink'];
    const chain = new FilterChain([...source, ...shape]);
    await chain.pull(frame);
    const clock = { timeBase: new Rational(1, ticks), framerate: new Rational(RATE, 1) };
    const settings = { width: frame.width, height: frame.height, pixelFormat: frame.format, ...clock };
    const encoder = await muxer.addEncoder(
      codec,
      { ...settings, ...recipe.settings },
      { ...QUICK[codec], ...recipe.options },
    );
    encoder.stream.avgFrameRate = clock.framerate;
    encoder.stream.sampleAspectRatio = encoder.codec.sampleAspectRatio;
    if (recipe.sideData) encoder.stream.codecpar.addCodedSideData(...recipe.sideData);
    if (recipe.matrix) {
      const [a, b, c, d] = recipe.matrix.map((entry) => entry << 16);
      const bytes = Buffer.from(Int32Array.of(a, b, 0, c, d, 0, 0, 0, 1 << 30).buffer);
      encoder.stream.codecpar.addCodedSideData(av.AV_PKT_DATA_DISPLAYMATRIX, bytes);
    }
    tracks.push({ chain, encoder, first: frame.clone(), duration: BigInt(ticks / RATE) });
    frame.unref();
  }
  if (sound) tracks.push(await addTone(muxer, sound, Math.max(frameCount, RATE) / RATE));
  const writeExtension = recipe.extend?.(muxer);
  await muxer.start(recipe.metadata ?? {}, { ...recipe.muxing });
  writeExtension?.();
  for (const { chain, encoder, first, duration } of tracks) {
    const amend = (packet) => duration && (packet.duration = duration);
    for (let next = first ?? ((await chain.pull(frame)) && frame); next; next = (await chain.pull(frame)) && frame) {
      next.pictType = av.AV_PICTURE_TYPE_NONE;
      await muxer.encode(encoder, next, amend);
      next.unref();
    }
    await muxer.encode(encoder, null, amend);
    chain.free();
  }
  await muxer.finish();
  await muxer.close();
  return path;
}

async function addTone(muxer: Muxer, { codec, rate = 48_000, start = 0, channels = 1 }, seconds: number) {
  const [sampleFormat] = Codec.findEncoderByName(codec)!.sampleFormats!;
  const channelLayout = avChannelLayoutDefault(channels);
  const settings = { sampleFormat, sampleRate: rate, channelLayout, timeBase: new Rational(1, rate) };
  const encoder = await muxer.addEncoder(codec, settings);
  const chain = new FilterChain([
    `aevalsrc='gte(t,${TONE_TIME})*0.5*sin(2000*PI*t)':s=${rate}:d=${seconds}`,
    `atrim=start=${start}`,
    `aformat=sample_fmts=${sampleFormat}:channel_layouts=${channels}c`,
    `asetnsamples=${encoder.codec.frameSize || 1024}`,
    'abuffersink',
  ]);
  return { chain, encoder };
}

/** The number that a frame's stripes spell. */
export async function numberOn(frame: Frame, signal?: AbortSignal): Promise<number> {
  const [{ data, width, height }] = planesOf(await frame.load(signal));
  const bit = (i: number) => Number(data[(height >> 1) * width + Math.floor(((i + 0.5) * width) / 8)] > 125);
  return [0, 1, 2, 3, 4, 5, 6, 7].reduce((number, i) => number + (bit(i) << i), 0);
}

/** The numbers on frames, loaded in turn through one decoder. */
export async function numbersOn(frames: readonly Frame[]): Promise<number[]> {
  const controller = new AbortController();
  const numbers = [];
  for (const frame of frames) numbers.push(await numberOn(frame, controller.signal));
  controller.abort();
  return numbers;
}

/** A file's sound: its codec, and the times of the tone's start and the sound's end on the container's clock. */
export async function listenTo(path: string) {
  const container = await openContainer(path);
  const stream = container.streams.find(({ codecpar }) => codecpar.codecType === av.AVMEDIA_TYPE_AUDIO)!;
  const [decoder, packet, frame] = [await openCodec(stream, 1), createPacket(), createAvFrame()];
  const heard = { codec: avGetCodecName(stream.codecpar.codecId), toneTime: NaN, end: NaN };
  for (; container.readFrameSync(packet) >= 0; packet.unref()) {
    if (packet.streamIndex !== stream.index || decoder.sendPacketSync(packet) < 0) continue;
    while (decoder.receiveFrameSync(frame) >= 0) {
      const { buffer } = new Uint8Array(frame.toBuffer());
      const isFloat = frame.format === av.AV_SAMPLE_FMT_FLTP || frame.format === av.AV_SAMPLE_FMT_FLT;
      const loud = isFloat
        ? new Float32Array(buffer).findIndex((s) => s > 0.25)
        : new Int16Array(buffer).findIndex((s) => s > 8192);
      const time = Number(frame.pts) * stream.timeBase.toDouble();
      if (loud >= 0 && Number.isNaN(heard.toneTime)) heard.toneTime = time + loud / frame.sampleRate;
      heard.end = time + frame.nbSamples / frame.sampleRate;
    }
  }
  decoder.freeContext();
  await container.closeInput();
  return heard;
}

/** A recipe's `extend` for a stream of packets, each given as its start and end in seconds and its content. */
export const withPackets =
  (add: (muxer: Muxer, tick: Rational) => Stream, ...packets: [number, number, string][]) =>
  (muxer: Muxer) => {
    const [tick, packet] = [new Rational(1, 1000), createPacket()];
    const stream = add(muxer, tick);
    return () =>
      packets.forEach(([start, end, content]) => {
        const [pts, duration] = [start, end - start].map((time) => BigInt(Math.round(1000 * time)));
        muxer.write(
          Object.assign(packet, { data: Buffer.from(content), pts, dts: pts, duration, isKeyframe: true }),
          tick,
          stream,
        );
      });
  };

/** The packets of a file's first stream of some type that hold more than two bytes, as {@link withPackets} takes them. */
export async function packetsOf(path: string, type: av.AVMediaType) {
  const [container, packet, packets] = [await openContainer(path), createPacket(), []];
  const stream = container.streams.find(({ codecpar }) => codecpar.codecType === type)!;
  const seconds = (ticks: bigint) => Math.round(1000 * Number(ticks) * stream.timeBase.toDouble()) / 1000;
  for (; container.readFrameSync(packet) >= 0; packet.unref()) {
    if (packet.streamIndex !== stream.index || packet.size <= 2) continue;
    packets.push([seconds(packet.pts), seconds(packet.pts + packet.duration), packet.data!.toString()]);
  }
  const found = { tag: stream.codecpar.codecTagString, timecode: stream.metadata?.get('timecode'), packets };
  await container.closeInput();
  return found;
}

/** Reads a video and writes it again. */
export async function rewrite(source: string, name: string, options = {}) {
  const [path, warnings] = [newPath(name), [] as string[]];
  const writing = writeVideo(path, { ...options, onWarning: (warning) => warnings.push(warning) });
  const { frameCount } = await lastValueFrom(readFrames(source, options).pipe(writing));
  const { frames } = await read(path);
  expect(frameCount).toBe(frames.length);
  expect(contentsOf(dirname(path))).toEqual([name]);
  return { path, frames, warnings, video: ORIGINS.get(frames[0].footage)!.video! };
}

/** The whole numbers from `start` up to but not including `end`. */
export const range = (start: number, end: number): number[] => Array.from({ length: end - start }, (_, i) => start + i);
