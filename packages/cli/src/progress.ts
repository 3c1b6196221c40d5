import type { Progress } from '@rollstitch/core';
import { formatDuration } from './format.ts';

const REDRAW_MS = 100;
/** A step's pace is not trusted before it has run this long. */
const SETTLE_MS = 1000;
/** A step that has been silent this long while others report is no longer shown. */
const STALE_MS = 3000;
const BAR_WIDTH = 20;

interface Step {
  readonly first: { readonly done: number; readonly at: number };
  readonly latest: Progress;
  readonly at: number;
}

/** Turns the reports of stages, which may run side by side, into one line with the time left. */
export class ProgressLine {
  readonly #steps = new Map<string, Step>();
  #drawnAt = -Infinity;

  /** Takes a report made at `now`, in milliseconds. Returns the line if it is time to draw it again. */
  update(latest: Progress, now: number): string | undefined {
    const known = this.#steps.get(latest.step);
    const goesOn = known !== undefined && known.latest.done <= latest.done;
    const current = { first: goesOn ? known.first : { done: latest.done, at: now }, latest, at: now };
    this.#steps.set(latest.step, current);
    // A new step is drawn at once: it may not report again for a long time.
    if (goesOn && now - this.#drawnAt < REDRAW_MS) return undefined;
    this.#drawnAt = now;

    const running = [...this.#steps.values()].filter((step) => shareOf(step) < 1 && now - step.at < STALE_MS);
    return describe(running.length > 0 ? running : [current]);
  }
}

/** The bar and the time are those of the step that is furthest behind. */
function describe(steps: readonly Step[]): string {
  const last = steps.reduce((a, b) => (shareOf(b) < shareOf(a) ? b : a));
  const bar = '█'.repeat(Math.round(BAR_WIDTH * shareOf(last))).padEnd(BAR_WIDTH, '░');
  const shares = steps.map((step) => `${step.latest.step} ${Math.floor(100 * shareOf(step))}%`);
  const left = secondsLeft(last);
  return `${bar} ${[...shares, ...(left > 0 ? [`${formatDuration(Math.ceil(left))} left`] : [])].join(', ')}`;
}

function shareOf({ latest: { done, total } }: Step): number {
  return total > 0 ? Math.min(1, Math.max(0, done / total)) : 0;
}

/** 0 while there is too little to go by. */
function secondsLeft({ first, latest, at }: Step): number {
  if (at - first.at < SETTLE_MS || latest.done <= first.done) return 0;
  return (((latest.total - latest.done) / (latest.done - first.done)) * (at - first.at)) / 1000;
}
