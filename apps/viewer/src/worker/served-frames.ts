// Frames that `rollstitch view` decodes, for files that the browser cannot.
import { RollstitchError, type Frame, type GreyPicture, type Loader, type Picture } from '@rollstitch/core';
import type { Stretch } from '../job.ts';
import type { Warned } from './task.ts';

/** What the server says of its inputs. */
interface Headers {
  readonly frames: readonly Omit<Frame, 'load'>[];
  readonly warnings: readonly string[];
}

/** Rectifying a frame also loads the two before and the two after it. */
const REMEMBERED_FRAMES = 6;

/** The server's frames within a trim, as handles. Their pixels are exactly those that the command works on. */
export async function readServedFrames(server: string, signal: AbortSignal, trim?: Stretch): Promise<Warned<Frame[]>> {
  const headers = (await (await get(new URL('frames.json', server), signal)).json()) as Headers;
  const frames = headers.frames.slice(trim?.first, trim && trim.last + 1);
  const footage = { ...frames[0].footage, frameCount: frames.length };
  const lastIndex = frames[frames.length - 1].index;

  const unowned = new Reader(server, lastIndex);
  const readers = new WeakMap<AbortSignal, Reader>();
  const readerOf = (owner?: AbortSignal): Reader => {
    if (owner && !readers.has(owner)) readers.set(owner, new Reader(server, lastIndex, owner));
    return (owner && readers.get(owner)) ?? unowned;
  };
  const loaderOf = (index: number): Loader =>
    Object.assign((owner?: AbortSignal) => readerOf(owner).load<Picture>(index, ''), {
      grey: (factor: number, owner?: AbortSignal) => readerOf(owner).load<GreyPicture>(index, `&grey=${factor}`),
    });
  const value = frames.map((frame) => ({ ...frame, footage, load: loaderOf(frame.index) }));
  return { value, warnings: headers.warnings };
}

/** One of the server's decoders. It remembers a few frames, and fetches one ahead of a caller who goes in order. */
class Reader {
  readonly #id = crypto.getRandomValues(new Uint32Array(1))[0];
  readonly #recent = new Map<string, Promise<unknown>>();
  readonly #server: string;
  readonly #lastIndex: number;
  readonly #signal: AbortSignal | undefined;
  #previous = NaN;

  constructor(server: string, lastIndex: number, signal?: AbortSignal) {
    this.#server = server;
    this.#lastIndex = lastIndex;
    this.#signal = signal;
  }

  load<P extends Picture | GreyPicture>(index: number, query: string): Promise<P> {
    const picture = this.#start(index, query);
    if (index === this.#previous + 1 && index < this.#lastIndex) void this.#start(index + 1, query);
    this.#previous = index;
    return picture as Promise<P>;
  }

  #start(index: number, query: string): Promise<unknown> {
    const address = `frames/${index}?reader=${this.#id}${query}`;
    const picture = this.#recent.get(address) ?? this.#fetch(address);
    this.#recent.set(address, picture);
    picture.catch(() => this.#recent.delete(address));
    for (const old of [...this.#recent.keys()].slice(0, -REMEMBERED_FRAMES)) this.#recent.delete(old);
    return picture;
  }

  async #fetch(address: string): Promise<unknown> {
    const response = await get(new URL(address, this.#server), this.#signal);
    const shape = JSON.parse(response.headers.get('X-Picture') ?? '') as object;
    return { ...shape, data: new Uint8Array(await response.arrayBuffer()) };
  }
}

async function get(address: URL, signal?: AbortSignal): Promise<Response> {
  const response = await fetch(address, { signal }).catch(() => {
    signal?.throwIfAborted();
    throw new RollstitchError(
      'unreadable-input',
      'rollstitch view decodes this footage, and has stopped. Start it again.',
    );
  });
  if (!response.ok) throw new RollstitchError('unreadable-input', await response.text());
  return response;
}
