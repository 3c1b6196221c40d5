import { setBackgroundTimeout } from '@rollstitch/math/internal';
import { nodeModule, threadCount, type NodeWorker } from './threads.ts';

/** A worker that gets no job for this long ends, and gives back its memory. Starting one takes some 40 ms. */
const IDLE_MILLISECONDS = 1000;

type Thread = Worker | NodeWorker;

/** Starts a worker with the platform's class. Bundlers find the script only in `new Worker(new URL(…))`, word for word. */
export type StartWorker = (Worker: new (script: URL, options: { type: 'module' }) => Thread) => Thread;

/** A job's result, or nothing if the worker failed at it. */
type Reply = { readonly output: unknown } | null;

let running = 0;
const waiting: (() => void)[] = [];

/**
 * Makes a function of plain data run on the pool of workers, on all of {@link threadCount} but the caller's. Its input
 * and output are copied as by `structuredClone`. It runs on the calling thread if there is one core, if its worker
 * cannot start, or if it throws there, which gives the error its own class and stack.
 *
 * @example
 * // fit.worker.ts, which must not import the file below
 * serve(fit);
 * // elsewhere
 * const fitInPool = pooled(fit, (Worker) => new Worker(new URL('./fit.worker.js', import.meta.url), { type: 'module' }));
 * const fits = await Promise.all(windows.map((window) => fitInPool(window, signal)));
 */
export function pooled<In, Out>(
  work: (input: In) => Out,
  start: StartWorker,
): (input: In, signal?: AbortSignal) => Promise<Out> {
  const idle = new Set<PoolWorker>();
  let canStart = true;
  const askWorker = async (input: In): Promise<Reply> => {
    try {
      // The last to be used has the warmest code.
      const worker = [...idle].pop() ?? new PoolWorker(start, idle);
      return await worker.ask(input);
    } catch {
      canStart = false;
      return null;
    }
  };
  return async (input, signal) => {
    if (running < Math.max(threadCount() - 1, 1)) running++;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      signal?.throwIfAborted();
      const reply = canStart && threadCount() > 1 ? await askWorker(input) : null;
      signal?.throwIfAborted();
      return reply ? (reply.output as Out) : work(input);
    } finally {
      const next = waiting.shift();
      if (next) next();
      else running--;
    }
  };
}

/** Memory for a job's input that a worker reads in place, where the platform allows that. Leave it alone until the reply. */
export function sharedBytes(length: number): Uint8Array {
  // A page has it only if it is isolated from other origins.
  return new Uint8Array(
    typeof SharedArrayBuffer === 'undefined' ? new ArrayBuffer(length) : new SharedArrayBuffer(length),
  );
}

/** Answers the jobs of {@link pooled}. It is all that a worker's script does. `work` may keep nothing of its input. */
export function serve(work: (input: never) => unknown): void {
  const port = nodeModule('node:worker_threads')?.parentPort ?? (globalThis as unknown as MessagePort);
  port.addEventListener('message', ({ data }) => {
    try {
      port.postMessage({ output: work(data as never) } satisfies Reply);
    } catch {
      port.postMessage(null);
    }
    // The input has grown old during the job, and would be collected late. Moved to new objects, it goes soon.
    structuredClone(null, { transfer: [...buffersIn(data)] });
  });
}

function buffersIn(value: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  if (!ArrayBuffer.isView(value)) {
    if (typeof value === 'object' && value) for (const part of Object.values(value)) buffersIn(part, found);
  } else if (value.buffer instanceof ArrayBuffer) found.add(value.buffer);
  return found;
}

/** A worker on either platform, with one job at a time. While it is idle, it keeps no process alive. */
class PoolWorker {
  readonly #thread: Thread;
  readonly #idle: Set<PoolWorker>;
  #job: { resolve: (reply: Reply) => void; reject: (reason: unknown) => void } | undefined;
  #retirement: ReturnType<typeof setTimeout> | undefined;

  constructor(start: StartWorker, idle: Set<PoolWorker>) {
    this.#idle = idle;
    const thread = (this.#thread = start(nodeModule('node:worker_threads')?.Worker ?? Worker));
    if ('on' in thread) {
      thread.on('message', (reply: Reply) => this.#answer(reply));
      for (const event of ['error', 'exit'] as const) thread.on(event, (reason) => this.#end(reason));
    } else {
      thread.onmessage = ({ data }: MessageEvent<Reply>) => this.#answer(data);
      thread.onerror = (event) => {
        event.preventDefault();
        this.#end(event);
      };
    }
  }

  /** Rejects if the worker has died. */
  ask(input: unknown): Promise<Reply> {
    this.#idle.delete(this);
    clearTimeout(this.#retirement);
    if ('ref' in this.#thread) this.#thread.ref();
    return new Promise((resolve, reject) => {
      this.#job = { resolve, reject };
      try {
        this.#thread.postMessage(input);
      } catch (error) {
        this.#end(error);
      }
    });
  }

  #answer(reply: Reply): void {
    if ('unref' in this.#thread) this.#thread.unref();
    this.#idle.add(this);
    this.#retirement = setBackgroundTimeout(() => this.#end(), IDLE_MILLISECONDS);
    this.#job?.resolve(reply);
  }

  #end(reason?: unknown): void {
    this.#idle.delete(this);
    this.#thread.terminate();
    this.#job?.reject(reason);
  }
}
