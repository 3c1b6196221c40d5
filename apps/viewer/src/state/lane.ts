import { proxy, wrap, type Remote } from 'comlink';
import type { News } from '../results.ts';
import type { Calls, WorkerApi } from '../worker/main.ts';

/** How long a cancelled worker has to stop by itself, and so keep its caches, before it is ended. */
const GRACE_MILLISECONDS = 200;

/** The reason to abort with when the user cancels. With any other, the worker may finish the step that it is in. */
export const CANCELLED = Symbol('cancelled');

/** The page's side of a call. */
export interface Caller {
  readonly signal: AbortSignal;
  readonly onNews?: (news: News) => void;
}

interface Connection {
  readonly remote: Remote<WorkerApi>;
  /** Rejects when the worker is gone. */
  readonly lost: Promise<never>;
  readonly end: () => void;
  /** The worker remembers it. */
  lastRequest: Readonly<Record<string, unknown>>;
}

/** A worker that takes one call at a time. It starts when it is first needed, and again after it was ended. */
export class Lane {
  #connection: Connection | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #busy: Caller | undefined;

  call<Name extends keyof Calls>(
    name: Name,
    request: Parameters<Calls[Name]>[0],
    caller: Caller,
  ): Promise<Awaited<ReturnType<Calls[Name]>>> {
    // The worker may still be on a call that this one has replaced, and cancelling must stop that too.
    caller.signal.addEventListener('abort', () => caller.signal.reason === CANCELLED && this.#endIfStuck());
    const result = this.#queue.then(() => this.#send(name, { ...request }, caller));
    this.#queue = result.catch(() => undefined);
    return result as Promise<Awaited<ReturnType<Calls[Name]>>>;
  }

  /** Starts the worker ahead of its first call. */
  prepare(): void {
    this.#connection ??= this.#connect();
  }

  /** Ends the worker, and with it all that it holds. */
  close(): void {
    this.#connection?.end();
  }

  async #send(name: keyof Calls, request: Readonly<Record<string, unknown>>, caller: Caller): Promise<unknown> {
    const { signal, onNews } = caller;
    signal.throwIfAborted();
    const connection = (this.#connection ??= this.#connect());
    const { remote, lost, lastRequest } = connection;
    // Copying a long clip's tracks for every frame that is played would block the page.
    const unchanged = Object.keys(request).filter((field) => request[field] === lastRequest[field]);
    const changed = Object.fromEntries(Object.entries(request).filter(([field]) => !unchanged.includes(field)));
    connection.lastRequest = request;
    const abort = (): void => void remote.abort();
    // News has a channel of its own, and can arrive after the result.
    let isOver = false;
    const hear = proxy((news: News) => void (isOver || signal.aborted || onNews?.(news)));
    signal.addEventListener('abort', abort);
    this.#busy = caller;
    try {
      const result = await Promise.race([remote.call(name, changed, unchanged, hear), lost]);
      signal.throwIfAborted();
      return result;
    } finally {
      isOver = true;
      this.#busy = undefined;
      signal.removeEventListener('abort', abort);
    }
  }

  /** A worker that is deep in a computation hears no message. */
  #endIfStuck(): void {
    const busy = this.#busy;
    if (busy?.signal.aborted) setTimeout(() => this.#busy === busy && this.#connection?.end(), GRACE_MILLISECONDS);
  }

  #connect(): Connection {
    const worker = new Worker(new URL('../worker/main.ts', import.meta.url), { type: 'module' });
    let reject: (error: Error) => void;
    const lost = new Promise<never>((_, rejectLost) => (reject = rejectLost));
    lost.catch(() => undefined);
    const end = (reason = 'it was cancelled'): void => {
      worker.terminate();
      this.#connection = undefined;
      reject(new Error(`the worker stopped, because ${reason}`));
    };
    worker.addEventListener('error', ({ message }) => end(message || 'it could not be loaded from the server'));
    return { remote: wrap<WorkerApi>(worker), lost, end, lastRequest: {} };
  }
}

/** Each kind of work has a worker of its own, so that none waits for another. */
export const LANES = { opening: new Lane(), stitching: new Lane(), playing: new Lane(), aside: new Lane() };
