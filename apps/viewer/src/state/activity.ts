import { signal, type ReadonlySignal } from '@preact/signals';
import type { Progress } from '@rollstitch/core';
import { CANCELLED, type Caller } from './lane.ts';

/** Work of which only the latest counts: starting it again stops what was running. */
export class Activity {
  readonly #progress = signal<Progress | undefined>(undefined);
  #controller: AbortController | undefined;

  /** Undefined while nothing runs. */
  get progress(): ReadonlySignal<Progress | undefined> {
    return this.#progress;
  }

  /** Runs `work`, under the name `step` until it tells its own. Work that is stopped never counts as failed. */
  start(step: string, work: (caller: Required<Caller>) => Promise<void>, onFailure: (error: unknown) => void): void {
    this.#controller?.abort();
    const { signal } = (this.#controller = new AbortController());
    this.#progress.value = { step, done: 0, total: 1 };
    void work({ signal, onNews: (news) => 'progress' in news && (this.#progress.value = news.progress) })
      .catch((error: unknown) => signal.aborted || onFailure(error))
      .finally(() => signal.aborted || (this.#progress.value = undefined));
  }

  /** Lets go of work that is no longer needed. */
  drop(reason?: symbol): void {
    this.#controller?.abort(reason);
    this.#progress.value = undefined;
  }

  /** Stops at once, whatever the worker is in the middle of. */
  cancel(): void {
    this.drop(CANCELLED);
  }
}
