import { threadCount } from '@rollstitch/core/internal';
import { AV_CODEC_ID_H264, AV_PKT_FLAG_DISCARD, AVERROR_EOF, AVSEEK_FLAG_BACKWARD } from 'node-av/constants';
import type { CodecContext, FormatContext, Frame } from 'node-av/lib';
import { isHeldBack } from '../pacing.ts';
import { completeTimes, openCodec, openContainer, readOnly, type KnownStream } from './demuxer.ts';
import { createAvFrame, createPacket, ticksOf } from './library.ts';
import type { PacketEntry, PacketTable } from './packet-table.ts';

/**
 * Each thread decodes a frame while JavaScript works on an earlier one. There are more than cores, because a skipped
 * frame also takes a thread's turn. The pixels do not depend on their number.
 */
const [EXTRA_THREADS, MOST_THREADS] = [3, 8];

/** The video stream that a decoder reads. */
export interface VideoTrack extends PacketTable, KnownStream {
  readonly path: string;
}

/** One of FFmpeg's frames, which its receiver frees, and its place in the video. */
export interface NumberedFrame {
  readonly index: number;
  readonly frame: Frame;
}

/** FFmpeg's frames in order, as a `VideoDecoder` gives pictures. */
export interface FrameSource {
  seek(keyIndex: number): Promise<void>;
  next(firstWanted: number): Promise<NumberedFrame | undefined>;
  close(): Promise<void>;
}

/** Decodes a file's video with FFmpeg, and tells each frame's place in the packet table. */
export class AvDecoder implements FrameSource {
  readonly #track: VideoTrack;
  readonly #indexOfPts: ReadonlyMap<number, number>;
  readonly #codec: CodecContext;
  readonly #packet = createPacket();
  #container: FormatContext;
  /** Whether the packet is read but not yet sent, as after a seek. */
  #holdsPacket = false;
  #isDraining = false;
  #nextIndex = 0;
  /** The key frame that a seek went to, until the decoder has given a frame. */
  #awaitedKey: number | undefined;

  private constructor(track: VideoTrack, container: FormatContext, codec: CodecContext) {
    this.#track = track;
    this.#indexOfPts = new Map(track.entries.map(({ pts }, index) => [pts, index]));
    this.#container = container;
    this.#codec = codec;
  }

  static async open(track: VideoTrack, purpose?: 'glance'): Promise<AvDecoder> {
    const container = await openVideoOnly(track);
    try {
      const threads =
        purpose === 'glance' ? 1 : Math.min(threadCount() + (isHeldBack() ? 0 : EXTRA_THREADS), MOST_THREADS);
      return new AvDecoder(track, container, await openCodec(container.streams[track.streamIndex], threads));
    } catch (error) {
      await container.closeInput();
      throw error;
    }
  }

  async seek(keyIndex: number): Promise<void> {
    this.#codec.flushBuffers();
    this.#isDraining = false;
    this.#holdsPacket = keyIndex > 0 && (await this.#findKey(this.#track.entries[keyIndex]));
    this.#awaitedKey = this.#holdsPacket ? keyIndex : undefined;
    this.#nextIndex = this.#awaitedKey ?? 0;
    if (this.#holdsPacket) return;
    // Opening again is the one way to the start that every container has.
    const previous = this.#container;
    this.#container = await openVideoOnly(this.#track);
    await previous.closeInput();
  }

  async next(firstWanted: number): Promise<NumberedFrame | undefined> {
    const frame = createAvFrame();
    while (await this.#receive(frame, firstWanted)) {
      const index = this.#track.isTimed ? this.#indexOfPts.get(ticksOf(frame.pts)) : this.#nextIndex;
      if (index === undefined || index < this.#nextIndex) continue;
      if (index > (this.#awaitedKey ?? Infinity)) {
        // The packet only began a gradual refresh, and the frames up to here need what came before it.
        await this.seek(0);
        continue;
      }
      this.#awaitedKey = undefined;
      this.#nextIndex = index + 1;
      return { index, frame };
    }
    frame.free();
    return undefined;
  }

  async close(): Promise<void> {
    this.#codec.freeContext();
    this.#packet.free();
    await this.#container.closeInput();
  }

  /** Feeds the codec until it gives a frame. A damaged packet is passed over: the cursor sees the gap. */
  async #receive(frame: Frame, firstWanted: number): Promise<boolean> {
    for (let failures = 0; failures <= MOST_THREADS;) {
      const status = this.#isDraining ? await this.#codec.receiveFrame(frame) : this.#codec.receiveFrameSync(frame);
      if (status >= 0) return true;
      if (status === AVERROR_EOF) return false;
      if (this.#isDraining) failures++;
      else await this.#send(firstWanted);
    }
    return false;
  }

  async #send(firstWanted: number): Promise<void> {
    this.#isDraining = !this.#holdsPacket && !this.#readPacket();
    this.#holdsPacket = false;
    // A frame that nobody wants need not be decoded at all, unless others are predicted from it. FFmpeg is sure of that
    // for H.264, but would skip HEVC frames on which higher temporal layers depend.
    const maySkip = this.#track.isTimed && !this.#track.hasFieldPackets && this.#codec.codecId === AV_CODEC_ID_H264;
    const index = maySkip ? this.#indexOfPts.get(ticksOf(this.#packet.pts)) : undefined;
    this.#codec.setOption('skip_frame', index !== undefined && index < firstWanted ? 'noref' : 'default');
    await this.#codec.sendPacket(this.#isDraining ? null : this.#packet);
  }

  #readPacket(): boolean {
    do {
      this.#packet.unref();
      if (this.#container.readFrameSync(this.#packet) < 0) return false;
    } while (this.#packet.streamIndex !== this.#track.streamIndex || this.#packet.size === 0);
    completeTimes(this.#packet, this.#container.streams[this.#track.streamIndex]);
    return true;
  }

  /** Some containers seek by decoding time and some by presentation time, so this aims early and reads on. */
  async #findKey({ pts, dts }: PacketEntry): Promise<boolean> {
    const aim = BigInt(dts < pts ? dts : pts);
    if ((await this.#container.seekFrame(this.#track.streamIndex, aim, AVSEEK_FLAG_BACKWARD)) < 0) return false;
    while (this.#readPacket()) {
      if (!this.#packet.isKeyframe || this.#packet.hasFlags(AV_PKT_FLAG_DISCARD)) continue;
      if (ticksOf(this.#packet.pts) >= pts) return ticksOf(this.#packet.pts) === pts;
    }
    return false;
  }
}

async function openVideoOnly(track: VideoTrack): Promise<FormatContext> {
  const container = await openContainer(track.path, track);
  readOnly(container, [track.streamIndex]);
  return container;
}
