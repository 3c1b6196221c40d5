import { createStage } from '@rollstitch/core';
import type { MonoTypeOperatorFunction } from 'rxjs';

const BUSY_MS = 100;

/** Passes values on, pausing now and then, so that synchronous work downstream can show progress and be cancelled. */
export function paced<T>(): MonoTypeOperatorFunction<T> {
  return createStage(async function* (values) {
    let rested = performance.now();
    for await (const value of values) {
      yield value;
      if (performance.now() - rested < BUSY_MS) continue;
      await new Promise((resolve) => setTimeout(resolve));
      rested = performance.now();
    }
  });
}
