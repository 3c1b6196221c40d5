import type { DeepPicture, Frame as Handle, Orientation, Picture, YuvPicture } from '@rollstitch/core';
import { AV_PICTURE_TYPE_P, AVCOL_RANGE_JPEG } from 'node-av/constants';
import { avGetPixFmtFromName, Frame, Rational, stringToFourCC, type Packet, type Stream } from 'node-av/lib';
import { fractionNear } from '../../shared/fraction.ts';
import { checkFits, DEFAULT_COLOUR, fitToShape } from '../../shared/pictures.ts';
import type { Slot } from '../../shared/timeline.ts';
import { convertingColours, pixelFormatOf, PLAIN_SAMPLING, scaledTo, tagsFor } from './colour.ts';
import { ENCODERS } from './encoders.ts';
import { check } from './library.ts';
import type { Encoder, Muxer } from './muxer.ts';
import { PictureFilter } from './picture-filter.ts';
import type { PicturePlan } from './picture-plan.ts';
import { writeOrientation } from './side-data.ts';

/** The filters that turn a stored picture upright. */
const TURNS: Readonly<Record<Orientation, readonly string[]>> = {
  1: [],
  2: ['hflip'],
  3: ['hflip', 'vflip'],
  4: ['vflip'],
  5: ['transpose=cclock_flip'],
  6: ['transpose=clock'],
  7: ['transpose=clock_flip'],
  8: ['transpose=cclock'],
};

/** A picture, and the filters that it needs before it is encoded. */
export interface FittedPicture {
  readonly picture: YuvPicture | DeepPicture;
  readonly filters: readonly string[];
}

/** Encodes pictures into a file's video stream. */
export class PictureEncoder {
  readonly #muxer: Muxer;
  readonly #encoder: Encoder;
  readonly #plan: PicturePlan;
  readonly #tick: number;
  readonly #filter = new PictureFilter();
  /** In ticks, by the time of each frame that is still in the encoder. */
  readonly #durations = new Map<bigint, bigint>();
  #lastPts = -1;

  private constructor(muxer: Muxer, encoder: Encoder, plan: PicturePlan) {
    this.#muxer = muxer;
    this.#encoder = encoder;
    this.#plan = plan;
    this.#tick = encoder.codec.timeBase.toDouble();
  }

  /** @param timeBase Seconds a tick. */
  static async open(muxer: Muxer, plan: PicturePlan, timeBase: Rational, framePeriod: number): Promise<PictureEncoder> {
    const { name, options } = ENCODERS[plan.codec];
    const framerate = new Rational(...fractionNear(1 / framePeriod));
    const sampleAspectRatio = new Rational(...fractionNear(plan.pixelAspect));
    const settings = {
      width: plan.width,
      height: plan.height,
      pixelFormat: avGetPixFmtFromName(pixelFormatOf(plan)),
      sampleAspectRatio,
      framerate,
      ...plan.tags,
      // AVI has no timestamps: each tick is a frame.
      timeBase: muxer.format === 'avi' ? framerate.inv() : timeBase,
    };
    // SVT-AV1 would print its settings.
    process.env.SVT_LOG ??= '0';
    const encoder = await muxer.addEncoder(name, settings, options(plan));
    const { stream } = encoder;
    stream.avgFrameRate = framerate;
    stream.sampleAspectRatio = sampleAspectRatio;
    // Apple's players open HEVC only under this tag.
    if (plan.codec === 'hevc' && muxer.isMovie) stream.codecpar.codecTag = stringToFourCC('hvc1');
    writeOrientation(stream.codecpar, plan.orientation);
    plan.viewingData.forEach((bytes, type) => check(stream.codecpar.addCodedSideData(type, bytes)));
    return new PictureEncoder(muxer, encoder, plan);
  }

  get stream(): Stream {
    return this.#encoder.stream;
  }

  /** Prepares a frame's picture. Decoded video passes through untouched. */
  fit(frame: Handle, given: Picture | DeepPicture): FittedPicture {
    const plan = this.#plan;
    const coding = [`scale=${scaledTo(plan.colour)}`, `format=${pixelFormatOf(plan)}`];
    if (given.format === 'yuv' || given.format === 'rgba16') {
      const orientation = frame.orientation === plan.orientation ? 1 : frame.orientation;
      checkFits(frame, { ...given, orientation }, plan);
      return {
        picture: given,
        filters: orientation === 1 && formatOf(given) === pixelFormatOf(plan) ? [] : [...TURNS[orientation], ...coding],
      };
    }
    if (!plan.isBeyondSrgb) {
      const picture = fitToShape(frame, given, plan);
      return { picture, filters: formatOf(picture) === pixelFormatOf(plan) ? [] : coding };
    }
    // A stage has replaced some frames of a deep video, say with a title.
    const srgb = { ...PLAIN_SAMPLING, colour: DEFAULT_COLOUR, tags: tagsFor(DEFAULT_COLOUR) };
    const picture = fitToShape(frame, given, { ...plan, colour: DEFAULT_COLOUR });
    return { picture, filters: [...convertingColours(srgb, plan), ...coding] };
  }

  /** @param staysInOrder Whether the frame must be coded before the next, and so cannot be a B-frame. */
  async add({ picture, filters }: FittedPicture, { time, duration }: Slot, staysInOrder: boolean): Promise<void> {
    this.#lastPts = Math.max(Math.round(time / this.#tick), this.#lastPts + 1);
    const pts = BigInt(this.#lastPts);
    this.#durations.set(pts, BigInt(Math.max(Math.round(duration / this.#tick), 1)));
    const { width, height, data } = picture;
    const bytes = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
    const frame = Frame.fromVideoBuffer(bytes, { width, height, format: avGetPixFmtFromName(formatOf(picture)), pts });
    try {
      if (filters.length > 0) {
        const colour = 'colour' in picture ? picture.colour : undefined;
        frame.colorRange = colour ? tagsFor(colour).colorRange : AVCOL_RANGE_JPEG;
        frame.chromaLocation = this.#plan.tags.chromaLocation;
        await this.#filter.apply(frame, colour ?? DEFAULT_COLOUR, filters);
      }
      if (staysInOrder) frame.pictType = AV_PICTURE_TYPE_P;
      // ProRes takes its tags from each frame.
      Object.assign(frame, this.#plan.tags);
      await this.#muxer.encode(this.#encoder, frame, (packet) => this.#restoreDuration(packet));
    } finally {
      frame.free();
    }
  }

  async finish(): Promise<void> {
    // x265 leaves the decoding times undefined if there are too few frames to reorder.
    const isShort = this.#plan.codec === 'hevc' && this.#encoder.codec.frameNumber <= 2;
    await this.#muxer.encode(this.#encoder, null, (packet) => {
      if (isShort) packet.dts = packet.pts;
      this.#restoreDuration(packet);
    });
  }

  free(): void {
    this.#filter.free();
  }

  #restoreDuration(packet: Packet): void {
    packet.duration = this.#durations.get(packet.pts) ?? 0n;
    this.#durations.delete(packet.pts);
  }
}

function formatOf(picture: YuvPicture | DeepPicture): string {
  return picture.format === 'rgba16' ? 'rgba64le' : pixelFormatOf(picture.format === 'yuv' ? picture : PLAIN_SAMPLING);
}
