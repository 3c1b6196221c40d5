import { concatMap, EMPTY, from, lastValueFrom, NEVER, concat, throwError, toArray } from 'rxjs';
import type { Observable, OperatorFunction } from 'rxjs';
import { RollstitchError } from './errors.ts';
import type { Frame } from './frame.ts';

/** A stage, preceded by whatever it takes to feed it from frames. */
export type FrameStage = OperatorFunction<Frame, unknown>;

/** One clause of the contract. It rejects, with the reason, if the stage breaks it on the given frames. */
export type StageCheck = (stage: FrameStage, frames: readonly Frame[]) => Promise<void>;

/** How many frames a stage may be loading at once. */
const MAX_CONCURRENT_LOADS = 4;

/**
 * What every stage promises, as checks for any test runner. Give it eight or more frames that the stage can process.
 *
 * @example
 * for (const [clause, check] of Object.entries(STAGE_CONTRACT)) test(clause, () => check(myStage(), frames));
 */
export const STAGE_CONTRACT: Readonly<Record<string, StageCheck>> = {
  'ends on empty input': (stage) => endsCleanly(EMPTY.pipe(stage)),

  'ends on one frame': (stage, frames) => endsCleanly(from(frames.slice(0, 1)).pipe(stage)),

  'passes on an error of its input': async (stage, frames) => {
    const failure = new Error('The input failed.');
    const input = concat(
      frames.slice(0, 2),
      throwError(() => failure),
    );
    const outcome = await collect(input.pipe(stage)).catch((error: unknown) => error);
    ensure(outcome === failure, 'The error did not reach the subscriber.');
  },

  'holds no pixels behind a slow consumer, and frees its decoders at the end': async (stage, frames) => {
    const watch = new LoadWatch(frames);
    const results = await collect(
      from(watch.frames).pipe(
        stage,
        concatMap((value) => pause().then(() => value)),
      ),
    );
    ensure(results.length > 0, 'The stage gave nothing.');
    ensure(watch.mostAtOnce <= MAX_CONCURRENT_LOADS, `${watch.mostAtOnce} frames were being loaded at once.`);
    // A stage may end with a picture, but one for each frame would pile up behind the consumer.
    ensure(results.length === 1 || !results.some(holdsPixels), 'The stream carries pixels instead of frame handles.');
    ensure(watch.allFreed, 'A signal given to load was never aborted.');
  },

  'stops and frees everything when unsubscribed': async (stage, frames) => {
    const watch = new LoadWatch(frames);
    const input = concat(watch.frames, NEVER);
    const subscription = input.pipe(stage).subscribe({ error: () => undefined });
    await pause();
    subscription.unsubscribe();
    ensure(watch.allFreed, 'A signal given to load was not aborted.');
    const loadsSoFar = watch.loads;
    for (let i = 0; i < frames.length; i++) await pause();
    ensure(watch.loads <= loadsSoFar + 1, 'Frames were still being loaded.');
  },
};

/** Frames that load slowly and record how they are loaded. */
class LoadWatch {
  readonly frames: readonly Frame[];
  loads = 0;
  mostAtOnce = 0;
  #pending = 0;
  readonly #signals = new Set<AbortSignal>();

  constructor(frames: readonly Frame[]) {
    this.frames = frames.map((frame) => ({ ...frame, load: (signal) => this.#load(frame, signal) }));
  }

  get allFreed(): boolean {
    return [...this.#signals].every((signal) => signal.aborted);
  }

  async #load(frame: Frame, signal?: AbortSignal): ReturnType<Frame['load']> {
    if (signal) this.#signals.add(signal);
    this.loads++;
    this.mostAtOnce = Math.max(this.mostAtOnce, ++this.#pending);
    await pause();
    this.#pending--;
    return frame.load(signal);
  }
}

/** Too little input is either no work or a typed error, never a crash. */
async function endsCleanly(output: Observable<unknown>): Promise<void> {
  await collect(output).catch((error: unknown) => {
    if (!(error instanceof RollstitchError)) throw error;
  });
}

function holdsPixels(value: unknown): boolean {
  const isPicture = (part: unknown): boolean =>
    typeof part === 'object' && !!part && 'format' in part && 'data' in part;
  return isPicture(value) || (typeof value === 'object' && !!value && Object.values(value).some(isPicture));
}

function collect(output: Observable<unknown>): Promise<unknown[]> {
  return lastValueFrom(output.pipe(toArray()));
}

function pause(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 1));
}

function ensure(holds: boolean, otherwise: string): void {
  if (!holds) throw new Error(otherwise);
}
