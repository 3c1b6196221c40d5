import * as av from 'node-av/constants';
import { Dictionary, type FormatContext, type Packet, type Stream } from 'node-av/lib';
import type { MetadataOptions } from '../../shared/exif-fields.ts';
import { chapterTracksOf, hasOneDescription, trackOf } from '../containers/movie.ts';
import { readOnly } from './demuxer.ts';
import { followJoins } from './joins.ts';
import { createPacket, ticksOf } from './library.ts';
import type { Muxer } from './muxer.ts';
import { carrySound } from './sound.ts';
import { carrySubtitles } from './subtitles.ts';
import { writeWithin, type Span, type Track } from './track.ts';
import type { VideoFile } from './video-file.ts';

/** Tracks take turns in a file, so one may still have packets to come while another is this far ahead. */
const MOST_SECONDS_APART = 1;

/** The timecode is written anew, and GoPro's recovery track describes the old file's bytes. */
const REMADE = ['tmcd', 'fdsc'];

/** A video that is being copied from. */
export interface OpenSource extends VideoFile {
  readonly container: FormatContext;
  /** The content of its `moov` box, if it is an MP4 or MOV. */
  readonly movie: Uint8Array | undefined;
}

/** Carries a video's other tracks into a new file, a little at a time so that they interleave with the pictures. */
export class Tracks {
  /** What could not be carried, for messages. */
  readonly losses: string[] = [];
  /** By the index of the output's stream, the source's `trak` of each data track. */
  readonly dataTracks = new Map<number, Uint8Array>();
  readonly #source: OpenSource;
  /** By the index of the source's stream. */
  readonly #tracks = new Map<number, { track: Track; tick: number; shiftOf: ReturnType<typeof followJoins> }>();
  readonly #packet = createPacket();
  /** Packets that were read but lie beyond the pictures so far, with their times in the video. */
  #early: { packet: Packet; time: number }[] = [];

  constructor(source: OpenSource) {
    this.#source = source;
  }

  /** Adds a stream to the output for each track that it can hold. */
  async addTo(muxer: Muxer, span: Span, { stripMetadata }: MetadataOptions): Promise<void> {
    const { container, streamIndex, movie, joins } = this.#source;
    const chapterTracks = chapterTracksOf(movie);
    for (const source of container.streams) {
      const isRemade = REMADE.includes(source.codecpar.codecTagString ?? '') || chapterTracks.includes(source.id);
      if (source.index === streamIndex || isRemade || (stripMetadata && tellsOfRecording(source))) continue;
      // A movie's cover is in its `udta`, which is copied whole.
      if (movie && muxer.isMovie && source.hasDisposition(av.AV_DISPOSITION_ATTACHED_PIC)) continue;
      const track = await this.#carry(muxer, source, span);
      if (!track || track.loss) this.losses.push(track?.loss ?? nameOf(source));
      if (!track) continue;
      const labels = Object.entries(source.metadata?.getAll() ?? {}).filter(([key]) =>
        /^(language|title|filename|mimetype)$/i.test(key),
      );
      track.stream.metadata = Dictionary.fromObject(Object.fromEntries(labels));
      track.stream.disposition = source.disposition;
      this.#tracks.set(source.index, { track, tick: source.timeBase.toDouble(), shiftOf: followJoins(joins) });
    }
    readOnly(container, [...this.#tracks.keys()]);
  }

  /** Writes the packets that start before a time of the source. */
  async writeUntil(until: number): Promise<void> {
    const waiting = this.#early;
    this.#early = [];
    for (const { packet, time } of waiting) await this.#place(packet, time, until);
    while (this.#needsMore(until) && this.#source.container.readFrameSync(this.#packet) >= 0) {
      const carried = this.#tracks.get(this.#packet.streamIndex);
      const packet = carried && this.#packet.clone();
      this.#packet.unref();
      if (!packet) continue;
      const stated = ticksOf(packet.pts) * carried.tick;
      const shift = carried.shiftOf(stated, Number(packet.pos));
      if (shift !== 0 && !Number.isNaN(stated))
        packet.pts = packet.dts = BigInt(Math.round((stated + shift) / carried.tick));
      await this.#place(packet, stated + shift - this.#source.clockStart, until);
    }
  }

  async finish(): Promise<void> {
    for (const { track } of this.#tracks.values()) await track.finish?.();
  }

  free(): void {
    this.#tracks.forEach(({ track }) => track.free?.());
    [this.#packet, ...this.#early.map(({ packet }) => packet)].forEach((packet) => packet.free());
  }

  async #carry(muxer: Muxer, source: Stream, span: Span): Promise<Track | undefined> {
    const { codecType } = source.codecpar;
    if (codecType === av.AVMEDIA_TYPE_AUDIO) return carrySound(muxer, source, span);
    if (codecType === av.AVMEDIA_TYPE_SUBTITLE) return carrySubtitles(muxer, source, span);
    if (codecType === av.AVMEDIA_TYPE_ATTACHMENT && muxer.format === 'matroska')
      return { stream: muxer.addCopy(source), add: () => undefined };
    const description = codecType === av.AVMEDIA_TYPE_DATA ? trackOf(this.#source.movie, source.id) : undefined;
    if (!description || !hasOneDescription(description) || !muxer.holdsData) return undefined;
    const stream = muxer.addData(source.timeBase);
    this.dataTracks.set(stream.index, description);
    return { stream, add: writeWithin(muxer, source, stream, span, false) };
  }

  #needsMore(until: number): boolean {
    return this.#tracks.size > 0 && !((this.#early.at(-1)?.time ?? -Infinity) > until + MOST_SECONDS_APART);
  }

  async #place(packet: Packet, time: number, until: number): Promise<void> {
    if (time >= until) return void this.#early.push({ packet, time });
    try {
      await this.#tracks.get(packet.streamIndex)?.track.add(packet);
    } finally {
      packet.free();
    }
  }
}

/** Data tracks hold positions and serial numbers, and DJI's drones write theirs as subtitles. */
function tellsOfRecording({ codecpar, metadata }: Stream): boolean {
  const isDrones = codecpar.codecType === av.AVMEDIA_TYPE_SUBTITLE && /DJI/.test(metadata?.get('handler_name') ?? '');
  return isDrones || codecpar.codecType === av.AVMEDIA_TYPE_DATA;
}

function nameOf(stream: Stream): string {
  const { codecType, codecTag, codecTagString } = stream.codecpar;
  const tag = codecTag > 0xffffff ? ` (${codecTagString})` : '';
  if (codecType === av.AVMEDIA_TYPE_AUDIO) return `sound in an unknown format${tag}`;
  if (codecType === av.AVMEDIA_TYPE_SUBTITLE) return 'subtitles';
  if (codecType === av.AVMEDIA_TYPE_ATTACHMENT) return 'attachments';
  if (codecType !== av.AVMEDIA_TYPE_VIDEO) return `data${tag}`;
  return stream.hasDisposition(av.AV_DISPOSITION_ATTACHED_PIC) ? 'cover picture' : 'other video tracks';
}
