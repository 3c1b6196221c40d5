import { effect, signal, untracked, type ReadonlySignal } from '@preact/signals';
import { Activity } from './activity.ts';
import type { Caller } from './lane.ts';
import { explain } from './notices.ts';

/** A value that a worker derives from the state, or the reason why it could not. */
export interface Resource<T> {
  readonly activity: Activity;
  /** The last outcome stays while the next is worked out. */
  readonly outcome: ReadonlySignal<{ readonly value?: T; readonly failure?: string }>;
}

type Plan<T> = ((caller: Caller) => Promise<T>) | undefined;

/** Keeps a value up to date with the signals that `plan` reads. While it plans no work, there is no value. */
export function resource<T>(step: string, plan: () => Plan<T>): Resource<T> {
  const activity = new Activity();
  const outcome = signal<Resource<T>['outcome']['value']>({});
  effect(() => {
    const work = plan();
    untracked(() => {
      if (!work) {
        activity.drop();
        outcome.value = {};
        return;
      }
      const keep = async (caller: Caller): Promise<void> => {
        const value = await work(caller);
        if (!caller.signal.aborted) outcome.value = { value };
      };
      activity.start(step, keep, (error) => (outcome.value = { failure: explain(error) }));
    });
  });
  return { activity, outcome };
}

/**
 * A resource that follows something that is dragged. Work that has begun is finished and shown, and then the latest
 * position has its turn; stopping for each new one would show nothing until the drag ends.
 */
export function pacedResource<Position, T>(
  step: string,
  position: ReadonlySignal<Position>,
  plan: (follow: () => Position) => Plan<T>,
): Resource<T> {
  const turn = signal({});
  let followed = position.peek();
  const made = resource(step, () => plan(() => turn.value && (followed = position.peek())));
  effect(() => {
    if (made.activity.progress.value || position.value === followed) return;
    followed = position.value;
    turn.value = {};
  });
  return made;
}
