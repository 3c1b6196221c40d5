import * as av from 'node-av/constants';
import { avChannelLayoutDefault, avChannelLayoutDescribe, Rational } from 'node-av/lib';
import type { CodecContext, Frame, Stream } from 'node-av/lib';
import type { VideoFormat } from '../output-formats.ts';
import { openCodec } from './demuxer.ts';
import { FilterChain } from './filter-chain.ts';
import { createAvFrame, ticksOf } from './library.ts';
import type { Muxer } from './muxer.ts';
import type { Track } from './track.ts';

const AAC = { name: av.FF_ENCODER_AAC, sampleFormat: av.AV_SAMPLE_FMT_FLTP };
const ENCODERS: Readonly<Record<VideoFormat, { name: av.FFEncoderCodec; sampleFormat: av.AVSampleFormat }>> = {
  mp4: AAC,
  mov: AAC,
  matroska: AAC,
  '3gp': AAC,
  webm: { name: av.FF_ENCODER_LIBOPUS, sampleFormat: av.AV_SAMPLE_FMT_FLT },
  avi: { name: av.FF_ENCODER_PCM_S16LE, sampleFormat: av.AV_SAMPLE_FMT_S16 },
};
/** The one rate that all three encoders take. */
const SAMPLE_RATE = 48_000;
const BITS_PER_CHANNEL = 96_000;
/** The numbers of channels whose usual layout all three encoders take. Others are mixed down to stereo. */
const KEPT_CHANNELS = [1, 2, 6];

/** Converts a track to a codec that the container holds, moved so that `start` on the source's clock is time 0. */
export async function convertSound(muxer: Muxer, source: Stream, start: number): Promise<Track> {
  const { name, sampleFormat } = ENCODERS[muxer.format];
  const { timeBase, codecpar } = source;
  const channels = KEPT_CHANNELS.includes(codecpar.channels) ? codecpar.channels : 2;
  const encoder = await muxer.addEncoder(name, {
    sampleFormat,
    sampleRate: SAMPLE_RATE,
    channelLayout: avChannelLayoutDefault(channels),
    bitRate: BigInt(BITS_PER_CHANNEL * channels),
    timeBase: new Rational(1, SAMPLE_RATE),
  });
  const decoder = await openCodec(source, 1);
  const frame = createAvFrame();
  const shift = BigInt(Math.round(start / timeBase.toDouble()));
  // The rate and layout may change on the way, so a chain of its own evens each out before the one that keeps time.
  let evening: { readonly shape: string; readonly filters: FilterChain } | undefined;
  const even = shapeOf({ sampleRate: SAMPLE_RATE, format: sampleFormat, channelLayout: encoder.codec.channelLayout });
  const timing = new FilterChain([
    `abuffer=time_base=1/${SAMPLE_RATE}:${even}`,
    'atrim=start=0',
    // Fills a late start and any gap with silence, so that the samples keep to their timestamps.
    `aresample=${SAMPLE_RATE}:async=1:min_hard_comp=0.02:first_pts=0`,
    formatOf(encoder.codec),
    `asetnsamples=n=${encoder.codec.frameSize || 1024}:p=0`,
    'abuffersink',
  ]);
  const filtered = createAvFrame();

  const encodeFiltered = async (): Promise<void> => {
    while (await evening?.filters.pull(filtered)) timing.push(filtered);
    while (await timing.pull(filtered)) {
      await muxer.encode(encoder, filtered);
      filtered.unref();
    }
  };
  const endEvening = async (): Promise<void> => {
    evening?.filters.push(null);
    await encodeFiltered();
    evening?.filters.free();
    evening = undefined;
  };
  return {
    stream: encoder.stream,
    ...(codecpar.channels > channels && { loss: `sound channels beyond ${channels}` }),
    async add(packet) {
      // Sound from long before the start is not worth decoding, and a damaged packet becomes silence.
      if (ticksOf(packet.pts) * timeBase.toDouble() < start - 1 || decoder.sendPacketSync(packet) < 0) return;
      while (decoder.receiveFrameSync(frame) >= 0) {
        if (frame.pts !== av.AV_NOPTS_VALUE) frame.pts -= shift;
        const shape = shapeOf(frame);
        if (evening?.shape !== shape) await endEvening();
        const source = `abuffer=time_base=${timeBase.num}/${timeBase.den}:${shape}`;
        evening ??= {
          shape,
          filters: new FilterChain([source, `aresample=${SAMPLE_RATE}`, formatOf(encoder.codec), 'abuffersink']),
        };
        evening.filters.push(frame);
        await encodeFiltered();
      }
    },
    async finish() {
      await endEvening();
      timing.push(null);
      await encodeFiltered();
      await muxer.encode(encoder, null);
    },
    free() {
      [evening?.filters, timing, frame, filtered].forEach((part) => part?.free());
      decoder.freeContext();
    },
  };
}

function shapeOf({
  sampleRate,
  format,
  channelLayout,
}: Pick<Frame, 'sampleRate' | 'format' | 'channelLayout'>): string {
  return `sample_rate=${sampleRate}:sample_fmt=${format}:channel_layout=${nameOf(channelLayout)}`;
}

function formatOf({ sampleFormat, channelLayout }: CodecContext): string {
  return `aformat=sample_fmts=${sampleFormat}:channel_layouts=${nameOf(channelLayout)}`;
}

function nameOf(layout: Frame['channelLayout']): string | null {
  return avChannelLayoutDescribe(layout.mask ? layout : avChannelLayoutDefault(layout.nbChannels));
}
