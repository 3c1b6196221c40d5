import {
  AV_CODEC_FLAG_GLOBAL_HEADER,
  AV_CODEC_ID_BIN_DATA,
  AVFMT_GLOBALHEADER,
  AVMEDIA_TYPE_DATA,
  type FFEncoderCodec,
} from 'node-av/constants';
import { Codec, CodecContext, Dictionary, FormatContext, stringToFourCC } from 'node-av/lib';
import type { CodecParameters, Frame, Packet, Rational, Stream } from 'node-av/lib';
import { devNull } from 'node:os';
import type { VideoFormat } from '../output-formats.ts';
import { check, createPacket, gave, withOptions, type Options } from './library.ts';

/** A track with few packets, such as subtitles, holds the others back for no more than this many microseconds. */
const LONGEST_WAIT = 2_000_000n;

/** An encoder whose packets go to a stream of the output. */
export interface Encoder {
  readonly codec: CodecContext;
  readonly stream: Stream;
}

/** An output file, and the encoders that feed it. */
export class Muxer {
  readonly format: VideoFormat;
  readonly #container = new FormatContext();
  readonly #codecs: CodecContext[] = [];
  readonly #packet = createPacket();

  constructor(path: string, format: VideoFormat) {
    this.format = format;
    check(this.#container.allocOutputContext2(null, format, `file:${path}`));
  }

  /** Whether it is one of the containers that come from QuickTime's. */
  get isMovie(): boolean {
    return this.format === 'mp4' || this.format === 'mov' || this.format === '3gp';
  }

  /** Whether it holds data tracks, a timecode track and any tags. */
  get holdsData(): boolean {
    return this.format === 'mp4' || this.format === 'mov';
  }

  /** Whether a stream can be copied with its rate, layout and configuration. Only trying tells. */
  async accepts(source: Stream): Promise<boolean> {
    const trial = new Muxer(devNull, this.format);
    trial.addCopy(source);
    const isAccepted = await trial.start({}).then(
      () => true,
      () => false,
    );
    await trial.close();
    return isAccepted;
  }

  /** Adds a stream whose packets the caller makes. */
  addStream(parameters: Partial<CodecParameters>, timeBase: Rational): Stream {
    const stream = this.#container.newStream();
    Object.assign(stream.codecpar, parameters);
    stream.timeBase = timeBase;
    return stream;
  }

  /** Adds a data track to an MP4 or MOV. FFmpeg writes only GoPro's, so `editMovie` must give it its true description. */
  addData(timeBase: Rational): Stream {
    return this.addStream(
      { codecType: AVMEDIA_TYPE_DATA, codecId: AV_CODEC_ID_BIN_DATA, codecTag: stringToFourCC('gpmd') },
      timeBase,
    );
  }

  /** Adds a stream whose packets are copied from another file. */
  addCopy(source: Stream): Stream {
    const stream = this.#container.newStream();
    check(source.codecpar.copy(stream.codecpar));
    stream.codecpar.codecTag = 0;
    stream.timeBase = source.timeBase;
    return stream;
  }

  /** Adds a stream and its encoder. */
  async addEncoder(name: FFEncoderCodec, settings: Partial<CodecContext>, options: Options = {}): Promise<Encoder> {
    const implementation = Codec.findEncoderByName(name);
    const codec = new CodecContext();
    codec.allocContext3(implementation);
    this.#codecs.push(codec);
    Object.assign(codec, settings);
    if (this.#container.oformat?.hasFlags(AVFMT_GLOBALHEADER)) codec.setFlags(AV_CODEC_FLAG_GLOBAL_HEADER);
    await withOptions(options, (dictionary) => codec.open2(implementation, dictionary));
    const stream = this.#container.newStream();
    check(stream.codecpar.fromContext(codec));
    stream.timeBase = codec.timeBase;
    return { codec, stream };
  }

  /** Creates the file, once all streams are added. */
  async start(metadata: Readonly<Record<string, string>>, options: Options = {}): Promise<void> {
    this.#container.metadata = Dictionary.fromObject(metadata);
    this.#container.maxInterleaveDelta = LONGEST_WAIT;
    check(await this.#container.openOutput());
    // Without `bitexact`, Matroska gets random identifiers and no two runs give the same file.
    const all = { movflags: '+faststart', fflags: '+bitexact', ...options };
    await withOptions(all, (dictionary) => this.#container.writeHeader(dictionary));
  }

  /** Writes a packet whose times are in `timeBase`, and leaves it empty. */
  write(packet: Packet, timeBase: Rational, stream: Stream): void {
    packet.streamIndex = stream.index;
    packet.rescaleTs(timeBase, stream.timeBase);
    check(this.#container.interleavedWriteFrameSync(packet));
    packet.unref();
  }

  /**
   * Encodes a frame on another thread and writes the packets that are ready. Null flushes the encoder.
   * @param amend Sees each packet before it is written.
   */
  async encode({ codec, stream }: Encoder, frame: Frame | null, amend?: (packet: Packet) => void): Promise<void> {
    check(await codec.sendFrame(frame));
    const packet = this.#packet;
    while (gave(frame ? codec.receivePacketSync(packet) : await codec.receivePacket(packet))) {
      amend?.(packet);
      this.write(packet, codec.timeBase, stream);
    }
  }

  /** Completes the file. */
  async finish(): Promise<void> {
    check(await this.#container.writeTrailer());
  }

  async close(): Promise<void> {
    this.#codecs.forEach((codec) => codec.freeContext());
    this.#packet.free();
    await this.#container.closeOutput();
    this.#container.freeContext();
  }
}
