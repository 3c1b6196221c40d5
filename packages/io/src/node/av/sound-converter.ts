import * as av from 'node-av/constants';
import { avChannelLayoutDefault, avChannelLayoutDescribe, Rational } from 'node-av/lib';
import type { CodecContext, Frame, Stream } from 'node-av/lib';
import type { VideoFormat } from '../output-formats.ts';
import { openCodec } from './demuxer.ts';
import { FilterChain } from './filter-chain.ts';
import { createAvFrame, ticksOf } from './library.ts';
import type { Muxer } from './muxer.ts';
import type { SoundTrack } from './sound.ts';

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
export async function convertSound(muxer: Muxer, source: Stream, start: number): Promise<SoundTrack> {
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
  let filters: FilterChain | undefined;

  const encodeFiltered = async (): Promise<void> => {
    while (await filters?.pull(frame)) {
      await muxer.encode(encoder, frame);
      frame.unref();
    }
  };
  return {
    stream: encoder.stream,
    async add(packet) {
      // Sound from long before the start is not worth decoding, and a damaged packet becomes silence.
      if (ticksOf(packet.pts) * timeBase.toDouble() < start - 1 || decoder.sendPacketSync(packet) < 0) return;
      while (decoder.receiveFrameSync(frame) >= 0) {
        if (frame.pts !== av.AV_NOPTS_VALUE) frame.pts -= shift;
        filters ??= new FilterChain(filtersFor(frame, timeBase, encoder.codec));
        filters.push(frame);
        await encodeFiltered();
      }
    },
    async finish() {
      filters?.push(null);
      await encodeFiltered();
      await muxer.encode(encoder, null);
    },
    free() {
      filters?.free();
      frame.free();
      decoder.freeContext();
    },
  };
}

function filtersFor({ sampleRate, format, channelLayout }: Frame, timeBase: Rational, encoder: CodecContext): string[] {
  const layoutOf = (layout: Frame['channelLayout']): string | null =>
    avChannelLayoutDescribe(layout.mask ? layout : avChannelLayoutDefault(layout.nbChannels));
  const samples = `sample_rate=${sampleRate}:sample_fmt=${format}:channel_layout=${layoutOf(channelLayout)}`;
  return [
    `abuffer=time_base=${timeBase.num}/${timeBase.den}:${samples}`,
    'atrim=start=0',
    // Fills a late start and any gap with silence, so that the samples keep to their timestamps.
    `aresample=${SAMPLE_RATE}:async=1:min_hard_comp=0.02:first_pts=0`,
    `aformat=sample_fmts=${encoder.sampleFormat}:channel_layouts=${layoutOf(encoder.channelLayout)}`,
    `asetnsamples=n=${encoder.frameSize || 1024}:p=0`,
    'abuffersink',
  ];
}
