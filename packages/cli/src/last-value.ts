import { fromEvent, last, lastValueFrom, takeUntil, type Observable } from 'rxjs';

/** Runs a pipeline to its end, and unsubscribes if the signal aborts first. */
export async function lastValue<T>(pipeline: Observable<T>, signal: AbortSignal): Promise<T> {
  signal.throwIfAborted();
  return lastValueFrom(pipeline.pipe(last(), takeUntil(fromEvent(signal, 'abort'))));
}
