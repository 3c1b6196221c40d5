import type { DeepYuvPicture, GreyPicture, YuvPicture } from '@rollstitch/core';
import { RecentFrames } from './recent-frames.ts';
import type { Session } from './sessions.ts';

/** How many frames before a wanted one are kept on the way to it, in case they are wanted next. */
const KEPT_ON_THE_WAY = 2;
/** A seek empties the decoder's pipeline, so it must save more frames than this. */
const FRAMES_WORTH_A_SEEK = 8;

/** A frame that is still in the decoder's memory. */
export interface DecodedFrame {
  readonly index: number;
  readonly toPicture: () => Promise<YuvPicture>;
  /** The picture with all that was recorded, if the decoder has more than `toPicture` gives. */
  readonly toDeep?: () => Promise<DeepYuvPicture>;
  /** The luma shrunk by a whole factor, if that can be had without a copy of the whole picture. */
  readonly toGrey?: (factor: number) => GreyPicture | undefined;
  readonly release: () => void;
}

/** A platform's decoder for one video. Its calls never overlap. */
export interface VideoDecoder {
  /** Goes to a key frame, or to the start for 0. */
  seek(keyIndex: number): Promise<void>;
  /** The next frame in presentation order, or nothing at the end. Frames before `firstWanted` may be left out. */
  next(firstWanted: number): Promise<DecodedFrame | undefined>;
  close(): Promise<void>;
}

/** What a {@link VideoCursor} reads. */
export interface CursorSource {
  readonly frameBytes: number;
  /** The indices of the frames at which decoding can start, rising. */
  readonly keyIndices: readonly number[];
  /** A decoder for a `glance` at one frame does not start on others in threads of its own. */
  readonly openDecoder: (purpose?: 'glance') => Promise<VideoDecoder>;
  /** Hears of a frame that did not decode, and for which a neighbour stands in. */
  readonly onDamage: (index: number) => void;
  /** The error for a frame that did not decode and has nothing near it that did. */
  readonly undecodable: (index: number) => Error;
}

/** Random access to a video through one decoder, which works one frame ahead of its caller. */
export class VideoCursor<Result> implements Session<Result> {
  readonly #source: CursorSource;
  readonly #copy: (frame: DecodedFrame) => Promise<Result>;
  readonly #recall: ((index: number) => Result | undefined) | undefined;
  readonly #signal: AbortSignal;
  readonly #cache: RecentFrames<Result>;
  #decoder: VideoDecoder | undefined;
  /** The decoder's next frame, already under way. */
  #ahead: Promise<DecodedFrame | undefined> | undefined;
  /** The lowest index that the decoder can still give without a seek. */
  #position = 0;
  #queue: Promise<unknown> = Promise.resolve();
  #lastWanted: number | undefined;
  /** The least distance so far between a wanted frame and the next. */
  #shortestStep: number | undefined;

  /**
   * @param copy Takes what is wanted of a frame out of the decoder.
   * @param recall Gives the same without the decoder, where it can.
   */
  constructor(
    source: CursorSource,
    copy: (frame: DecodedFrame) => Promise<Result>,
    signal: AbortSignal,
    recall?: (index: number) => Result | undefined,
  ) {
    this.#recall = recall;
    this.#source = source;
    this.#copy = copy;
    this.#signal = signal;
    this.#cache = new RecentFrames(source.frameBytes);
  }

  async load(index: number): Promise<Result> {
    const step = Math.abs(index - (this.#lastWanted ?? index));
    if (step > 0) this.#shortestStep = Math.min(step, this.#shortestStep ?? step);
    this.#lastWanted = index;
    return this.#cache.get(index) ?? this.#inTurn(async () => this.#cache.get(index) ?? this.#decode(index));
  }

  close(): void {
    this.#inTurn(async () => {
      this.#cache.clear();
      await this.#dropAhead();
      await this.#decoder?.close();
    }).catch(ignore);
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(work);
    this.#queue = result.then(ignore, ignore);
    return result;
  }

  async #decode(index: number): Promise<Result> {
    this.#signal.throwIfAborted();
    const recalled = this.#recall?.(index);
    if (recalled) {
      this.#cache.set(index, recalled);
      return recalled;
    }
    const decoder = (this.#decoder ??= await this.#source.openDecoder());
    const firstKept = index - this.#keptBefore(index);
    const key = this.#source.keyIndices.findLast((keyIndex) => keyIndex <= index) ?? 0;
    if (index < this.#position || key > this.#position + FRAMES_WORTH_A_SEEK) {
      await this.#dropAhead();
      await decoder.seek(key);
      this.#position = key;
    }
    const picture = (await this.#advance(decoder, index, firstKept)) ?? this.#cache.get(index - 1);
    if (!picture) throw this.#source.undecodable(index);
    if (!this.#cache.get(index)) {
      this.#source.onDamage(index);
      this.#cache.set(index, picture);
    }
    this.#ahead ??= decoder.next(index);
    this.#ahead.catch(ignore);
    return picture;
  }

  /** How many of the frames before a wanted one are worth a copy. */
  #keptBefore(index: number): number {
    // A caller that goes back may well go further back, and each seek decodes from a key frame again.
    if (index < this.#position) return this.#cache.capacity - 1;
    // One that has only picked frames that lie apart will hardly want their neighbours.
    return (this.#shortestStep ?? 0) > KEPT_ON_THE_WAY ? 0 : KEPT_ON_THE_WAY;
  }

  /** Decodes up to a frame. If the decoder leaves that one out, the next stands in for it. */
  async #advance(decoder: VideoDecoder, index: number, firstKept: number): Promise<Result | undefined> {
    for (;;) {
      this.#signal.throwIfAborted();
      this.#ahead ??= decoder.next(firstKept);
      const frame = await this.#ahead;
      this.#position = Math.min(frame?.index ?? index, index) + 1;
      if (!frame) return undefined;
      if (frame.index > index) return this.#copy(frame);
      this.#ahead = undefined;
      try {
        if (frame.index >= firstKept) this.#cache.set(frame.index, await this.#copy(frame));
      } finally {
        frame.release();
      }
      if (frame.index === index) return this.#cache.get(index);
    }
  }

  async #dropAhead(): Promise<void> {
    const ahead = this.#ahead;
    this.#ahead = undefined;
    (await ahead?.catch(ignore))?.release();
  }
}

function ignore(): undefined {
  return undefined;
}
