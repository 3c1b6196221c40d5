import type { Frame } from '@rollstitch/core';

/** How much copied sound from before the start is kept, hidden by an edit list, for a decoder to settle on. */
export const SOUND_LEAD_SECONDS = 0.1;

/** The times of the video from which frames were read. */
export interface SourceTimes {
  readonly times: readonly number[];
  readonly endTime: number;
}

/** When a frame is shown in the output, in seconds. */
export interface Slot {
  readonly time: number;
  readonly duration: number;
}

/** Places frames in a new video at the times that they had, less the part that was trimmed off the start. */
export class Timeline {
  /** The source's time at which the output starts. The sound is moved by as much. */
  readonly start: number;
  /** The source's time at which the output ends, unless a stage leaves out the last frames that were read. */
  readonly plannedEnd: number;
  readonly #source: SourceTimes | undefined;
  #shift: number;
  #last: { readonly frame: Frame; readonly slot: Slot } | undefined;

  constructor(first: Frame, source: SourceTimes | undefined) {
    // A whole video keeps its times even if its sound starts before its picture.
    this.start = source && first.index === 0 ? 0 : first.time;
    this.plannedEnd = source?.times[first.index + first.footage.frameCount] ?? source?.endTime ?? Infinity;
    this.#shift = this.start;
    this.#source = source;
  }

  /** The source's time at which the sound ends: never, if the last frame placed is the source's last. */
  get end(): number {
    if (!this.#last) return this.start;
    const { frame, slot } = this.#last;
    return frame.index + 1 === this.#source?.times.length ? Infinity : this.start + slot.time + slot.duration;
  }

  /** The next frame's slot. A frame whose time does not rise, as where clips are joined, follows the one before. */
  place(frame: Frame): Slot {
    const previous = this.#last?.slot;
    if (previous && frame.time - this.#shift <= previous.time) {
      this.#shift = frame.time - (previous.time + previous.duration);
    }
    const slot = { time: frame.time - this.#shift, duration: this.#durationOf(frame) };
    this.#last = { frame, slot };
    return slot;
  }

  #durationOf({ index, time, footage }: Frame): number {
    if (this.#source?.times[index] !== time) return footage.framePeriod;
    return (this.#source.times[index + 1] ?? this.#source.endTime) - time;
  }
}
