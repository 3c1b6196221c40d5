import { avGetCodecName, Codec, type Stream } from 'node-av/lib';
import { SOUND_LEAD_SECONDS } from '../../shared/timeline.ts';
import type { VideoFormat } from '../output-formats.ts';
import { ticksOf } from './library.ts';
import type { Muxer } from './muxer.ts';
import { convertSound } from './sound-converter.ts';
import type { Span, Track } from './track.ts';

/**
 * The codecs that are copied into each container: those that it holds and its usual players play.
 * AVI has no timestamps to keep a copy in sync.
 */
const COPIED: Readonly<Record<VideoFormat, RegExp | undefined>> = {
  mp4: /^(aac|mp3|e?ac3|alac)$/,
  mov: /^(aac|mp3|e?ac3|alac|pcm_(s16|s24|s32|f32)[lb]e)$/,
  matroska: /^(aac|mp[23]|e?ac3|alac|opus|vorbis|flac|dts|pcm_s(16|24|32)[lb]e|pcm_f32le)$/,
  webm: /^(opus|vorbis)$/,
  '3gp': /^(aac|amr_[nw]b)$/,
  avi: undefined,
};

/** Copies a sound track, or converts it if the container does not take it. Nothing if its format is unknown. */
export async function carrySound(muxer: Muxer, source: Stream, { start }: Span): Promise<Track | undefined> {
  const { codecId, sampleRate, extradataSize } = source.codecpar;
  if (!Codec.findDecoder(codecId) || sampleRate === 0) return undefined;
  const codec = avGetCodecName(codecId) ?? '';
  // AAC from a broadcast stream has its configuration in each packet, where other containers want it once.
  const isCopied =
    COPIED[muxer.format]?.test(codec) && (codec !== 'aac' || extradataSize > 0) && (await muxer.accepts(source));
  return (isCopied ? copySound : convertSound)(muxer, source, start);
}

/** Copies a track's packets, moved so that `start` on the source's clock is time 0. */
function copySound(muxer: Muxer, source: Stream, start: number): Track {
  const stream = muxer.addCopy(source);
  const { timeBase } = source;
  const shift = Math.round(start / timeBase.toDouble());
  // A packet overlaps the one before it. MP4 can hide that one with an edit list; Matroska would delay the picture.
  const lead = muxer.format === 'matroska' || muxer.format === 'webm' ? 0 : SOUND_LEAD_SECONDS;
  const priming = source.codecpar.initialPadding / source.codecpar.sampleRate;
  // Packets up to this tick are left out: at first those before the start, then any whose time does not rise.
  let last = -(lead + priming) / timeBase.toDouble() - 1;
  return {
    stream,
    add(packet) {
      const pts = ticksOf(packet.pts) - shift;
      if (!(pts > last)) return;
      last = pts;
      packet.pts = packet.dts = BigInt(pts);
      muxer.write(packet, timeBase, stream);
    },
  };
}
