import { Observable, type OperatorFunction } from 'rxjs';

/**
 * Makes a stage from an async generator, which takes its input at its own pace.
 * `signal` aborts when the stage ends for any reason; pass it to `frame.load` and the decoder is freed with it.
 *
 * @example
 * const brightness = createStage(async function* (frames: AsyncIterable<Frame>, signal) {
 *   for await (const frame of frames) yield mean(toGrey(await frame.load(signal)).data);
 * });
 */
export function createStage<In, Out>(
  generate: (input: AsyncIterable<In>, signal: AbortSignal) => AsyncIterable<Out>,
): OperatorFunction<In, Out> {
  return (source) =>
    new Observable<Out>((subscriber) => {
      const controller = new AbortController();
      const queue = new Queue<In>(controller.signal);
      subscriber.add(() => controller.abort());
      subscriber.add(
        source.subscribe({
          next: (value) => queue.push(value),
          error: (error: unknown) => subscriber.error(error),
          complete: () => queue.end(),
        }),
      );
      const run = async (): Promise<void> => {
        for await (const value of generate(queue, controller.signal)) {
          subscriber.next(value);
          if (subscriber.closed) return;
        }
      };
      run().then(
        () => subscriber.complete(),
        (error: unknown) => subscriber.closed || subscriber.error(error),
      );
    });
}

/** Makes a stage that waits for its whole input and gives one result. Empty input gives none. */
export function createCollectingStage<In, Out>(
  finish: (input: readonly In[], signal: AbortSignal) => Out | Promise<Out>,
): OperatorFunction<In, Out> {
  return createStage(async function* (input, signal) {
    const values: In[] = [];
    for await (const value of input) values.push(value);
    if (values.length > 0) yield await finish(values, signal);
  });
}

/** Pushed values, pulled one at a time. Pulling throws once the signal has aborted. */
class Queue<T> implements AsyncIterable<T> {
  readonly #signal: AbortSignal;
  #incoming: T[] = [];
  #ended = false;
  #wake: (() => void) | undefined;

  constructor(signal: AbortSignal) {
    this.#signal = signal;
    signal.addEventListener('abort', () => this.end());
  }

  push(value: T): void {
    this.#incoming.push(value);
    this.#wake?.();
  }

  end(): void {
    this.#ended = true;
    this.#wake?.();
  }

  async *[Symbol.asyncIterator](): AsyncIterator<T> {
    // Values are popped from a reversed batch, so that each is released as soon as it is taken.
    let outgoing: T[] = [];
    for (;;) {
      this.#signal.throwIfAborted();
      if (outgoing.length === 0) [outgoing, this.#incoming] = [this.#incoming.reverse(), []];
      if (outgoing.length > 0) yield outgoing.pop() as T;
      else if (this.#ended) return;
      else await new Promise<void>((resolve) => (this.#wake = resolve));
    }
  }
}
