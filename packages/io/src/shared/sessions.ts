import { setBackgroundTimeout } from '@rollstitch/core/internal';

/** How long a session that no signal owns is kept after its last use. */
const IDLE_MILLISECONDS = 2000;

/** A decoder and what it remembers. */
export interface Session<Result> {
  load(index: number): Promise<Result>;
  close(): void;
}

/**
 * Gives each signal a session of its own, opened by its first load and closed when it aborts.
 * Loads without a signal share one session, which closes when idle.
 */
export function loadBySignal<Result>(
  open: (signal: AbortSignal) => Session<Result>,
): (index: number, signal?: AbortSignal) => Promise<Result> {
  const sessions = new WeakMap<AbortSignal, Session<Result>>();
  const load = async (index: number, signal: AbortSignal): Promise<Result> => {
    signal.throwIfAborted();
    const known = sessions.get(signal);
    if (known) return known.load(index);
    const session = open(signal);
    sessions.set(signal, session);
    const close = (): void => {
      sessions.delete(signal);
      session.close();
    };
    signal.addEventListener('abort', close, { once: true });
    return session.load(index);
  };

  let unowned = new AbortController();
  let pending = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const loadUnowned = async (index: number): Promise<Result> => {
    clearTimeout(timer);
    if (unowned.signal.aborted) unowned = new AbortController();
    pending++;
    try {
      return await load(index, unowned.signal);
    } finally {
      if (--pending === 0) timer = setBackgroundTimeout(() => unowned.abort(), IDLE_MILLISECONDS);
    }
  };
  return (index, signal) => (signal ? load(index, signal) : loadUnowned(index));
}
