import type { YuvPicture } from '@rollstitch/core';
import * as av from 'node-av/constants';
import { Frame, Rational, type Packet } from 'node-av/lib';
import { fractionNear } from '../../shared/fraction.ts';
import type { VideoShape } from '../../shared/pictures.ts';
import type { Slot } from '../../shared/timeline.ts';
import type { ColourTags } from './colour.ts';
import { writeOrientation } from './display-matrix.ts';
import { FilterChain } from './filter-chain.ts';
import type { Encoder, Muxer } from './muxer.ts';

/**
 * As faithful as x264's `veryfast` at CRF 18 in about half the time, for a larger file. Without B-frames few pictures
 * wait in memory, and uneven timestamps survive in every container. x264's output depends on its number of threads,
 * so that is fixed rather than taken from the machine.
 */
const H264 = { preset: 'superfast', crf: 17, bf: 0, mbtree: 1, 'rc-lookahead': 4, weightp: 0, threads: 4 };
const VP9 = { deadline: 'realtime', 'cpu-used': 6, crf: 18, b: 0, 'row-mt': 1, threads: 4 };

/** The stream that a {@link PictureEncoder} makes. */
export interface PictureStream extends VideoShape {
  readonly tags: ColourTags;
  /** Seconds a tick. */
  readonly timeBase: Rational;
  readonly framePeriod: number;
}

/** Encodes pictures into a file's video stream: VP9 for WebM, else H.264. */
export class PictureEncoder {
  /** Whether the size is odd, which H.264 can hold only with chroma at full size. */
  readonly hasFullChroma: boolean;
  readonly #muxer: Muxer;
  readonly #encoder: Encoder;
  readonly #tick: number;
  /** In ticks, by the time of each frame that is still in the encoder. */
  readonly #durations = new Map<bigint, bigint>();
  #lastPts = -1;
  #chromaWidener: FilterChain | undefined;

  private constructor(muxer: Muxer, encoder: Encoder) {
    this.hasFullChroma = encoder.codec.pixelFormat === av.AV_PIX_FMT_YUV444P;
    this.#muxer = muxer;
    this.#encoder = encoder;
    this.#tick = encoder.codec.timeBase.toDouble();
  }

  static async open(muxer: Muxer, stream: PictureStream): Promise<PictureEncoder> {
    const { width, height } = stream;
    const isVp9 = muxer.format === 'webm';
    const framerate = new Rational(...fractionNear(1 / stream.framePeriod));
    const sampleAspectRatio = new Rational(...fractionNear(stream.pixelAspect));
    const settings = {
      width,
      height,
      pixelFormat: isVp9 || (width % 2 === 0 && height % 2 === 0) ? av.AV_PIX_FMT_YUV420P : av.AV_PIX_FMT_YUV444P,
      sampleAspectRatio,
      framerate,
      ...stream.tags,
      // AVI has no timestamps: each tick is a frame.
      timeBase: muxer.format === 'avi' ? framerate.inv() : stream.timeBase,
    };
    const encoder = await (isVp9
      ? muxer.addEncoder(av.FF_ENCODER_LIBVPX_VP9, settings, VP9)
      : muxer.addEncoder(av.FF_ENCODER_LIBX264, settings, H264));
    encoder.stream.avgFrameRate = framerate;
    encoder.stream.sampleAspectRatio = sampleAspectRatio;
    writeOrientation(encoder.stream.codecpar, stream.orientation);
    return new PictureEncoder(muxer, encoder);
  }

  async add({ width, height, data }: YuvPicture, { time, duration }: Slot): Promise<void> {
    this.#lastPts = Math.max(Math.round(time / this.#tick), this.#lastPts + 1);
    const pts = BigInt(this.#lastPts);
    this.#durations.set(pts, BigInt(Math.max(Math.round(duration / this.#tick), 1)));
    const bytes = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
    const frame = Frame.fromVideoBuffer(bytes, { width, height, format: av.AV_PIX_FMT_YUV420P, pts });
    try {
      if (this.hasFullChroma) {
        this.#chromaWidener ??= FilterChain.forPictures(frame, ['scale=flags=bicubic+accurate_rnd', 'format=yuv444p']);
        this.#chromaWidener.push(frame);
        await this.#chromaWidener.pull(frame);
      }
      await this.#muxer.encode(this.#encoder, frame, (packet) => this.#restoreDuration(packet));
    } finally {
      frame.free();
    }
  }

  async finish(): Promise<void> {
    await this.#muxer.encode(this.#encoder, null, (packet) => this.#restoreDuration(packet));
  }

  free(): void {
    this.#chromaWidener?.free();
  }

  #restoreDuration(packet: Packet): void {
    packet.duration = this.#durations.get(packet.pts) ?? 0n;
    this.#durations.delete(packet.pts);
  }
}
