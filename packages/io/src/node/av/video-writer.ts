import type { Frame, Picture, Reporting } from '@rollstitch/core';
import { Rational } from 'node-av/lib';
import { fitToShape, videoShapeOf, type VideoShape } from '../../shared/pictures.ts';
import { Timeline } from '../../shared/timeline.ts';
import type { VideoFormat } from '../output-formats.ts';
import { writeFailure } from '../system-errors.ts';
import { tagsFor } from './colour.ts';
import { Muxer } from './muxer.ts';
import { PictureEncoder } from './picture-encoder.ts';
import { Sound } from './sound.ts';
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

/** Writes frames, and the sound of the video that they came from, into a file. */
export class VideoWriter {
  readonly #name: string;
  readonly #source: VideoFile | undefined;
  readonly #reporting: Reporting;
  readonly #muxer: Muxer;
  #video: { readonly shape: VideoShape; readonly timeline: Timeline } | undefined;
  #pictures: PictureEncoder | undefined;
  #sound: Sound | undefined;
  /** The frame that is being encoded while the caller makes the next. */
  #pending: Promise<void> = Promise.resolve();

  constructor({ name, path, format }: VideoTarget, source: VideoFile | undefined, reporting: Reporting) {
    this.#name = name;
    this.#source = source;
    this.#reporting = reporting;
    this.#muxer = new Muxer(path, format);
  }

  /** Waits for the frame before, and starts on this one. */
  async add(frame: Frame, picture: Picture): Promise<void> {
    await this.#pending;
    const { shape, timeline } = (this.#video ??= await this.#naming(this.#start(frame, picture)));
    const [fitted, slot] = [fitToShape(frame, picture, shape), timeline.place(frame)];
    const encode = async (): Promise<void> => {
      await this.#pictures?.add(fitted, slot);
      await this.#sound?.writeUntil(timeline.start + slot.time);
    };
    this.#pending = this.#naming(encode());
    this.#pending.catch(() => undefined); // Thrown by the next call.
  }

  /** Completes the file. */
  async finish(): Promise<void> {
    await this.#pending;
    const flush = async (): Promise<void> => {
      await this.#pictures?.finish();
      await this.#sound?.writeUntil(this.#video?.timeline.end ?? 0);
      await this.#sound?.finish();
      await this.#muxer.finish();
    };
    await this.#naming(flush());
  }

  /** Frees everything, whether or not the file is complete. */
  async close(): Promise<void> {
    await this.#pending.catch(() => undefined);
    this.#pictures?.free();
    await this.#sound?.close();
    await this.#muxer.close();
  }

  async #start(frame: Frame, picture: Picture): Promise<{ shape: VideoShape; timeline: Timeline }> {
    const [source, muxer] = [this.#source, this.#muxer];
    // Players of WebM and AVI do not turn the picture.
    const shape = videoShapeOf(frame, picture, muxer.format !== 'webm' && muxer.format !== 'avi');
    const timeline = new Timeline(frame, source);
    const keepsColour =
      source?.colour.matrix === shape.colour.matrix && source.colour.fullRange === shape.colour.fullRange;
    this.#pictures = await PictureEncoder.open(muxer, {
      ...shape,
      tags: keepsColour ? source.tags : tagsFor(shape.colour),
      timeBase: source?.timeBase ?? DEFAULT_TIME_BASE,
      framePeriod: frame.footage.framePeriod,
    });
    if (this.#pictures.hasFullChroma) {
      this.#reporting.onWarning?.(
        `${this.#name} keeps the odd size ${shape.width}×${shape.height} as 4:4:4 H.264, which some players ` +
          'cannot play. WebM holds any size.',
      );
    }
    if (source?.hasSound) this.#sound = await Sound.open(source);
    await this.#sound?.addTracks(muxer, timeline.start, this.#reporting);
    await muxer.start(source?.metadata ?? {});
    return { shape, timeline };
  }

  #naming<T>(work: Promise<T>): Promise<T> {
    return work.catch((error: unknown) => Promise.reject(writeFailure(this.#name, error)));
  }
}
