import { FilterGraph, type FilterContext, type Frame } from 'node-av/lib';
import { check, gave } from './library.ts';

/** FFmpeg filters in a row, from a `buffer` or `abuffer` to a sink. */
export class FilterChain {
  readonly #graph = new FilterGraph();
  readonly #source: FilterContext;
  readonly #sink: FilterContext;

  constructor(filters: readonly string[]) {
    this.#graph.alloc();
    try {
      check(this.#graph.parse2(filters.join(',')));
      const contexts = this.#graph.filters ?? [];
      [this.#source, this.#sink] = [contexts[0], contexts[contexts.length - 1]];
      check(this.#graph.configSync());
    } catch (error) {
      this.#graph.free();
      throw error;
    }
  }

  /** A chain for pictures like `frame`. */
  static forPictures(frame: Frame, filters: readonly string[]): FilterChain {
    return new FilterChain([`buffer=${FilterChain.shapeOf(frame)}:time_base=1/1`, ...filters, 'buffersink']);
  }

  /** What all pictures that go into one chain must share. */
  static shapeOf({ width, height, format, colorSpace, colorRange }: Frame): string {
    return `video_size=${width}x${height}:pix_fmt=${format}:colorspace=${colorSpace}:range=${colorRange}`;
  }

  /** Takes a frame's content and leaves it empty. Null ends the input. */
  push(frame: Frame | null): void {
    check(this.#source.buffersrcAddFrameSync(frame));
  }

  /** Fills an empty frame, if the filters have one to give. They do their work here, on another thread. */
  async pull(frame: Frame): Promise<boolean> {
    return gave(await this.#sink.buffersinkGetFrame(frame));
  }

  free(): void {
    this.#graph.free();
  }
}
