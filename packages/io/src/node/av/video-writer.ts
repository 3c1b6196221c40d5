import { loadDeep, type DeepPicture, type Frame, type Picture, type Reporting } from '@rollstitch/core';
import { Rational } from 'node-av/lib';
import { detailOf, unwritable } from '../../shared/errors.ts';
import type { MetadataOptions } from '../../shared/exif-fields.ts';
import { Timeline } from '../../shared/timeline.ts';
import type { VideoFormat } from '../output-formats.ts';
import { writeFailure } from '../system-errors.ts';
import type { EncodingOptions } from '../video-codecs.ts';
import { ENCODERS } from './encoders.ts';
import { Extras } from './extras.ts';
import { Muxer } from './muxer.ts';
import { PictureEncoder } from './picture-encoder.ts';
import { planPictures, wantsDeep, type PicturePlan } from './picture-plan.ts';
import type { VideoFile } from './video-file.ts';

/** Holds all the usual frame rates exactly, those of NTSC too. */
const DEFAULT_TIME_BASE = new Rational(1, 120_000);

/** Where a video is written. */
export interface VideoTarget {
  /** For messages. */
  readonly name: string;
  readonly path: string;
  readonly format: VideoFormat;
}

type WriterOptions = EncodingOptions & MetadataOptions & Reporting;

/** Writes frames, and all else of the video that they came from, into a file. */
export class VideoWriter {
  readonly #target: VideoTarget;
  readonly #source: VideoFile | undefined;
  readonly #options: WriterOptions;
  readonly #muxer: Muxer;
  #loadsDeep: boolean | undefined;
  #video: { readonly pictures: PictureEncoder; readonly timeline: Timeline } | undefined;
  #extras: Extras | undefined;
  #frameCount = 0;
  /** The frame that is being encoded while the caller makes the next. */
  #pending: Promise<void> = Promise.resolve();

  constructor(target: VideoTarget, source: VideoFile | undefined, options: WriterOptions) {
    this.#target = target;
    this.#source = source;
    this.#options = options;
    this.#muxer = new Muxer(target.path, target.format);
  }

  /** A frame's pixels, at the depth of the video. The first frame settles that. */
  async load(frame: Frame, signal: AbortSignal): Promise<Picture | DeepPicture> {
    this.#loadsDeep ??= !!frame.load.deep && wantsDeep(this.#source, this.#target.format, this.#options);
    return this.#loadsDeep ? loadDeep(frame, signal) : frame.load(signal);
  }

  /** Waits for the frame before, and starts to encode this one. */
  async add(frame: Frame, picture: Picture | DeepPicture): Promise<void> {
    await this.#pending;
    const { pictures, timeline } = (this.#video ??= await this.#naming(this.#start(frame, picture)));
    const [fitted, slot] = [pictures.fit(frame, picture), timeline.place(frame)];
    // MP4 keeps the duration only of the frame that is coded last, so that must be the one that is shown last.
    const staysInOrder = ++this.#frameCount > 1 && this.#frameCount === frame.footage.frameCount - 1;
    const encode = async (): Promise<void> => {
      await pictures.add(fitted, slot, staysInOrder);
      await this.#extras?.writeUntil(timeline.start + slot.time);
    };
    this.#pending = this.#naming(encode());
    this.#pending.catch(() => undefined); // Thrown by the next call.
  }

  /** Completes the file. */
  async finish(): Promise<void> {
    await this.#pending;
    const flush = async (): Promise<void> => {
      await this.#video?.pictures.finish();
      await this.#extras?.finish();
      await this.#muxer.finish();
      await this.#extras?.amend(this.#target.path);
    };
    await this.#naming(flush());
  }

  /** Frees everything, whether or not the file is complete. */
  async close(): Promise<void> {
    await this.#pending.catch(() => undefined);
    this.#video?.pictures.free();
    await this.#extras?.close();
    await this.#muxer.close();
  }

  async #start(
    frame: Frame,
    picture: Picture | DeepPicture,
  ): Promise<{ pictures: PictureEncoder; timeline: Timeline }> {
    const [source, muxer, { name }] = [this.#source, this.#muxer, this.#target];
    const plan = planPictures(frame, picture, source, muxer.format, this.#options);
    const timeline = new Timeline(frame, source);
    const pictures = await PictureEncoder.open(
      muxer,
      plan,
      source?.timeBase ?? DEFAULT_TIME_BASE,
      frame.footage.framePeriod,
    ).catch((error: unknown) => {
      const refusal = `the ${ENCODERS[plan.codec].title} encoder refuses ${plan.width}×${plan.height} pixels of ${plan.bits}-bit ${plan.chroma}`;
      throw unwritable(name, `${refusal} (${detailOf(error)}). Choose another \`codec\``, error);
    });
    this.#extras = source && (await Extras.open(source, muxer, timeline));
    const losses = await (this.#extras?.start(pictures.stream, this.#options) ?? muxer.start({}));
    warningsOn(name, frame.footage.name, plan, losses ?? []).forEach((warning) => this.#options.onWarning?.(warning));
    return { pictures, timeline };
  }

  #naming<T>(work: Promise<T>): Promise<T> {
    return work.catch((error: unknown) => Promise.reject(writeFailure(this.#target.name, error)));
  }
}

function warningsOn(name: string, footage: string, plan: PicturePlan, otherLosses: readonly string[]): string[] {
  const { width, height, codec, isWidened } = plan;
  const lost = new Set([...plan.losses, ...otherLosses]);
  // The first formatter takes 20 ms to make.
  const losses = lost.size > 0 && new Intl.ListFormat('en-GB').format(lost);
  const oddSize = `${name} keeps the odd size ${width}×${height} as 4:4:4 ${ENCODERS[codec].title}, which some players cannot play. WebM holds any size.`;
  return [...(isWidened ? [oddSize] : []), ...(losses ? [`${name} does not keep the ${losses} of ${footage}.`] : [])];
}
