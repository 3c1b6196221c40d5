import type { FrameSource, NumberedFrame } from './decoder.ts';
import { FilterChain } from './filter-chain.ts';
import { createAvFrame } from './library.ts';

/**
 * The fields at which decoding can start, given the key frames. A field is completed from the frames on both sides,
 * so the first that comes out the same after a seek is a frame later than the key.
 */
export function keyFieldsOf(keyIndices: readonly number[]): number[] {
  return keyIndices.map((index) => (index === 0 ? 0 : 2 * (index + 1)));
}

/** Makes a whole frame of each field with FFmpeg's bwdif. Frame i gives the fields 2i and 2i + 1. */
export class Deinterlacer implements FrameSource {
  readonly #source: FrameSource;
  #fields: AsyncGenerator<NumberedFrame, void> | undefined;
  #firstField = 0;

  constructor(source: FrameSource) {
    this.#source = source;
  }

  async seek(keyField: number): Promise<void> {
    await this.#fields?.return();
    this.#fields = undefined;
    this.#firstField = keyField;
    await this.#source.seek(Math.max(keyField / 2 - 1, 0));
  }

  async next(): Promise<NumberedFrame | undefined> {
    for (;;) {
      const { done, value } = await (this.#fields ??= fieldsOf(this.#source)).next();
      if (done) return undefined;
      if (value.index >= this.#firstField) return value;
      value.frame.free();
    }
  }

  async close(): Promise<void> {
    await this.#fields?.return();
    await this.#source.close();
  }
}

async function* fieldsOf(source: FrameSource): AsyncGenerator<NumberedFrame, void> {
  let next = await source.next(0);
  try {
    // One chain serves as long as the frames keep their size and format.
    while (next) {
      const shape = FilterChain.shapeOf(next.frame);
      const chain = FilterChain.forPictures(next.frame, ['bwdif=mode=send_field:deint=all']);
      const indices: number[] = [];
      try {
        for (let hasEnded = false; !hasEnded;) {
          if (next && FilterChain.shapeOf(next.frame) === shape) {
            indices.push(2 * next.index, 2 * next.index + 1);
            next.frame.pts = BigInt(next.index);
            chain.push(next.frame);
            next.frame.free();
            next = await source.next(0);
          } else {
            chain.push(null);
            hasEnded = true;
          }
          yield* readyFields(chain, indices);
        }
      } finally {
        chain.free();
      }
    }
  } finally {
    next?.frame.free();
  }
}

/** Takes the index of each field that the chain gives off the front of `indices`. */
async function* readyFields(chain: FilterChain, indices: number[]): AsyncGenerator<NumberedFrame, void> {
  while (indices.length > 0) {
    const frame = createAvFrame();
    if (!(await chain.pull(frame))) return frame.free();
    yield { index: indices.splice(0, 1)[0], frame };
  }
}
