import { statSync } from 'node:fs';
import { loadGrey, RollstitchError, type Frame, type GreyPicture, type Picture } from '@rollstitch/core';
import { readFrames } from '@rollstitch/io';
import { lastValueFrom, toArray } from 'rxjs';

/** What the viewer asks for of one frame. */
export interface PictureRequest {
  readonly index: number;
  /** Requests of one reader share a decoder, as loads that share a signal do. */
  readonly reader: number;
  /** Asks for the luma alone, shrunk by this whole factor. */
  readonly grey?: number;
}

/** The inputs' frames, and what the command would say on reading them. */
export interface Headers {
  readonly frames: readonly Frame[];
  readonly warnings: readonly string[];
}

interface Reader {
  readonly controller: AbortController;
  pending: number;
  timer?: NodeJS.Timeout;
}

/** Each holds a decoder and a few frames. Further readers share one, and take longer. */
const MOST_READERS = 6;
/** A page that is closed says nothing, so a decoder is freed when it has gone unused for this long. */
const IDLE_MILLISECONDS = 5000;

/** Decodes the inputs of `rollstitch view` for a browser that cannot. It opens nothing until it is asked. */
export class InputDecoder {
  readonly #files: readonly string[];
  readonly #readers = new Map<number, Reader>();
  #headers: Promise<Headers> | undefined;

  constructor(files: readonly string[]) {
    this.#files = files;
  }

  headers(): Promise<Headers> {
    return (this.#headers ??= readHeaders(this.#files).catch((error: unknown) => {
      this.#headers = undefined;
      throw error;
    }));
  }

  /** Undefined if there is no such frame. */
  async picture({ index, reader, grey }: PictureRequest): Promise<Picture | GreyPicture | undefined> {
    const frame = (await this.headers()).frames.at(index);
    if (!frame) return undefined;
    return this.#as<Picture | GreyPicture>(reader, (signal) =>
      grey ? loadGrey(frame, Math.min(grey, frame.width, frame.height), signal) : frame.load(signal),
    );
  }

  close(): void {
    for (const id of this.#readers.keys()) this.#free(id);
  }

  async #as<T>(id: number, load: (signal?: AbortSignal) => Promise<T>): Promise<T> {
    if (!this.#readers.has(id) && this.#readers.size >= MOST_READERS) return load();
    const reader = this.#readers.get(id) ?? { controller: new AbortController(), pending: 0 };
    this.#readers.set(id, reader);
    clearTimeout(reader.timer);
    reader.pending++;
    try {
      return await load(reader.controller.signal);
    } finally {
      if (--reader.pending === 0) reader.timer = setTimeout(() => this.#free(id), IDLE_MILLISECONDS).unref();
    }
  }

  #free(id: number): void {
    this.#readers.get(id)?.controller.abort();
    this.#readers.delete(id);
  }
}

async function readHeaders(files: readonly string[]): Promise<Headers> {
  // A name that is no longer a file's would be taken for a pattern or a folder, and so reach files that were not given.
  const gone = files.find((path) => !statSync(path, { throwIfNoEntry: false })?.isFile());
  if (gone) throw new RollstitchError('unreadable-input', `${gone} was moved or deleted. Start the viewer again.`);
  const warnings: string[] = [];
  const onWarning = (warning: string): void => void warnings.push(warning);
  return { frames: await lastValueFrom(readFrames(files, { onWarning }).pipe(toArray())), warnings };
}
