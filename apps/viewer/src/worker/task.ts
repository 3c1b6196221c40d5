import type { Reporting } from '@rollstitch/core';
import { fromEvent, last, lastValueFrom, takeUntil, type Observable } from 'rxjs';
import type { News } from '../results.ts';

/** Progress is told at most this often, except at the start of a step. */
const PROGRESS_MILLISECONDS = 250;

/** One call from the page: its way to report, and to be stopped. */
export class Task {
  readonly signal: AbortSignal;
  readonly tell: (news: News) => void;

  constructor(signal: AbortSignal, tell: (news: News) => void) {
    this.signal = signal;
    this.tell = tell;
  }

  /** Runs a pipeline to its last value. The warnings go with the value, so that a cache keeps both. */
  async complete<T>(build: (reporting: Required<Reporting>) => Observable<T>): Promise<Warned<T>> {
    this.signal.throwIfAborted();
    const warnings: string[] = [];
    let told = { step: '', time: 0 };
    const pipeline = build({
      onWarning: (message) => warnings.push(message),
      onProgress: (progress) => {
        const time = performance.now();
        if (progress.step === told.step && time < told.time + PROGRESS_MILLISECONDS) return;
        told = { step: progress.step, time };
        this.tell({ progress });
      },
    });
    return { value: await lastValueFrom(pipeline.pipe(last(), takeUntil(fromEvent(this.signal, 'abort')))), warnings };
  }

  /** Names a step that may take a while before it can tell how far it is. */
  begin(step: string): void {
    this.tell({ progress: { step, done: 0, total: 1 } });
  }

  /** The same task, deaf to being stopped: for work that the next call would only start again. */
  persistent(): Task {
    return new Task(new AbortController().signal, this.tell);
  }
}

/** A result and what was assumed or left out on the way to it. */
export interface Warned<T> {
  readonly value: T;
  readonly warnings: readonly string[];
}
