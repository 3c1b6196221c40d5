import type { Reporting } from '@rollstitch/core';
import { AVMEDIA_TYPE_AUDIO } from 'node-av/constants';
import { avGetCodecName, Codec, Dictionary, type FormatContext, type Packet, type Stream } from 'node-av/lib';
import { SOUND_LEAD_SECONDS } from '../../shared/timeline.ts';
import type { VideoFormat } from '../output-formats.ts';
import { openContainer, readOnly } from './demuxer.ts';
import { createPacket, ticksOf } from './library.ts';
import type { Muxer } from './muxer.ts';
import { convertSound } from './sound-converter.ts';
import type { VideoFile } from './video-file.ts';

/**
 * The codecs that are copied into each container: those that it holds and its usual players play.
 * AVI has no timestamps to keep a copy in sync.
 */
const COPIED: Readonly<Record<VideoFormat, RegExp | undefined>> = {
  mp4: /^(aac|mp3|e?ac3|alac)$/,
  mov: /^(aac|mp3|e?ac3|alac|pcm_s(16|24)[lb]e)$/,
  matroska: /^(aac|mp[23]|e?ac3|alac|opus|vorbis|flac|dts|pcm_s(16|24)[lb]e)$/,
  webm: /^(opus|vorbis)$/,
  '3gp': /^(aac|amr_[nw]b)$/,
  avi: undefined,
};

/** Tracks take turns in a file, so one may still have packets to come while another is this far ahead. */
const MOST_SECONDS_APART = 1;

/** One sound track on its way to the output. */
export interface SoundTrack {
  readonly stream: Stream;
  /** Takes the source's next packet. */
  add(packet: Packet): Promise<void> | void;
  finish?(): Promise<void>;
  free?(): void;
}

/** Carries a video's sound tracks into a new file, a little at a time so that they interleave with the pictures. */
export class Sound {
  readonly #container: FormatContext;
  readonly #clockStart: number;
  /** By the index of the source's stream. */
  readonly #tracks = new Map<number, SoundTrack>();
  readonly #packet = createPacket();
  /** Packets that were read but lie beyond the pictures so far. */
  #early: Packet[] = [];

  private constructor(container: FormatContext, clockStart: number) {
    this.#container = container;
    this.#clockStart = clockStart;
  }

  static async open({ path, clockStart }: VideoFile): Promise<Sound> {
    return new Sound(await openContainer(path), clockStart);
  }

  /** Adds a stream to the output for each track. `start` is the source's time at which the output starts. */
  async addTracks(muxer: Muxer, start: number, { onWarning }: Reporting): Promise<void> {
    const streams = this.#container.streams.filter(({ codecpar }) => codecpar.codecType === AVMEDIA_TYPE_AUDIO);
    for (const source of streams) {
      const { codecId, sampleRate, extradataSize, codecTagString } = source.codecpar;
      if (!Codec.findDecoder(codecId) || sampleRate === 0) {
        onWarning?.(`A sound track in an unknown format (${codecTagString}) is left out.`);
        continue;
      }
      const codec = avGetCodecName(codecId) ?? '';
      // AAC from a broadcast stream has its configuration in each packet, where other containers want it once.
      const isCopied = COPIED[muxer.format]?.test(codec) && (codec !== 'aac' || extradataSize > 0);
      const track = await (isCopied ? copySound : convertSound)(muxer, source, this.#clockStart + start);
      track.stream.disposition = source.disposition;
      const language = source.metadata?.get('language');
      if (language) track.stream.metadata = Dictionary.fromObject({ language });
      this.#tracks.set(source.index, track);
    }
    readOnly(this.#container, [...this.#tracks.keys()]);
  }

  /** Writes the sound that starts before a time of the source. */
  async writeUntil(time: number): Promise<void> {
    const waiting = this.#early;
    this.#early = [];
    for (const packet of waiting) await this.#place(packet, time);
    while (this.#needsMore(time) && this.#container.readFrameSync(this.#packet) >= 0) {
      const packet = this.#tracks.has(this.#packet.streamIndex) && this.#packet.clone();
      this.#packet.unref();
      if (packet) await this.#place(packet, time);
    }
  }

  async finish(): Promise<void> {
    for (const track of this.#tracks.values()) await track.finish?.();
  }

  async close(): Promise<void> {
    this.#tracks.forEach((track) => track.free?.());
    [this.#packet, ...this.#early].forEach((packet) => packet.free());
    await this.#container.closeInput();
  }

  #needsMore(time: number): boolean {
    const latest = this.#early.at(-1);
    return this.#tracks.size > 0 && !(latest && this.#timeOf(latest) > time + MOST_SECONDS_APART);
  }

  async #place(packet: Packet, until: number): Promise<void> {
    if (this.#timeOf(packet) >= until) return void this.#early.push(packet);
    try {
      await this.#tracks.get(packet.streamIndex)?.add(packet);
    } finally {
      packet.free();
    }
  }

  #timeOf(packet: Packet): number {
    return ticksOf(packet.pts) * this.#container.streams[packet.streamIndex].timeBase.toDouble() - this.#clockStart;
  }
}

/** Copies a track's packets, moved so that `start` on the source's clock is time 0. */
function copySound(muxer: Muxer, source: Stream, start: number): SoundTrack {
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
