import { checkWhole } from './errors.ts';

/** The part of `node:worker_threads` and `node:os` that is used. They are not imported, so that bundlers miss nothing. */
interface NodeModules {
  readonly 'node:os': { readonly availableParallelism: () => number };
  readonly 'node:worker_threads': {
    readonly Worker: new (script: URL) => NodeWorker;
    readonly parentPort: MessagePort | null;
  };
}

/** A thread as Node gives it. */
export interface NodeWorker {
  on(event: 'message' | 'error' | 'exit', listener: (value: never) => void): void;
  postMessage(message: unknown): void;
  terminate(): unknown;
  ref(): void;
  unref(): void;
}

let limit = Infinity;

/**
 * Sets the most threads that work at once from now on, in the whole program: in rollstitch's workers and in its codecs.
 * With 1, no worker is started. The default, `Infinity`, means every core. No result depends on it.
 */
export function limitThreads(threads: number): void {
  if (threads !== Infinity) checkWhole('threads', threads, 1);
  limit = threads;
}

/** How many threads may work at once: the cores, within {@link limitThreads}. */
export function threadCount(): number {
  return Math.min(
    limit,
    nodeModule('node:os')?.availableParallelism() ?? globalThis.navigator?.hardwareConcurrency ?? 1,
  );
}

/** One of Node's own modules, or nothing in a browser. */
export function nodeModule<Name extends keyof NodeModules>(name: Name): NodeModules[Name] | undefined {
  const { process } = globalThis as { process?: { getBuiltinModule?: (name: Name) => NodeModules[Name] } };
  return process?.getBuiltinModule?.(name);
}
