import { availableParallelism } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { threadCount } from '@rollstitch/core/internal';

/** Whether the program is to leave some of the machine's cores alone. */
export function isHeldBack(): boolean {
  return threadCount() < availableParallelism();
}

/**
 * A function that waits for as long as it takes to bring the process's use of cores, since its last call, down to the
 * limit on threads. An encoder's bytes depend on how many threads it has, so it keeps them all, and is fed more slowly.
 */
export function createPacer(): (signal: AbortSignal) => Promise<void> {
  let [used, since] = [process.cpuUsage(), performance.now()];
  return async (signal) => {
    if (!isHeldBack()) return;
    const now = process.cpuUsage();
    const due = since + (now.user + now.system - used.user - used.system) / 1000 / threadCount();
    [used, since] = [now, Math.max(due, performance.now())];
    if (due > performance.now()) await setTimeout(due - performance.now(), undefined, { signal });
  };
}
