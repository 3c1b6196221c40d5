import { concat, concatMap, EMPTY, from, identity, lastValueFrom, NEVER, pipe, throwError, toArray } from 'rxjs';
import type { Observable, OperatorFunction } from 'rxjs';
import { RollstitchError } from './errors.ts';
import type { Frame } from './frame.ts';

/** A stage, preceded by whatever it takes to feed it from frames. */
export type FrameStage = OperatorFunction<Frame, unknown>;

/** One clause of the contract. It rejects, with the reason, if the stage breaks it on the given frames. */
export type StageCheck = (stage: FrameStage, frames: readonly Frame[]) => Promise<void>;

/** The same for a stage that takes pairs, corrections or layouts. The clause also meddles between `feed` and the stage. */
export type FedStageCheck = <In>(
  stage: OperatorFunction<In, unknown>,
  frames: readonly Frame[],
  feed: OperatorFunction<Frame, In>,
) => Promise<void>;

type AnyStage = OperatorFunction<unknown, unknown>;
type Clause = (stage: AnyStage, frames: readonly Frame[], feed?: FrameStage) => Promise<void>;

/** How deep in a value frames are looked for: as far as `layout.placements[i].frame`. */
const FRAME_DEPTH = 3;
/** How many frames a stage may be loading at once. */
const MAX_CONCURRENT_LOADS = 4;

const WHOLE_STAGE_CLAUSES: Readonly<Record<string, StageCheck>> = {
  'ends on empty input': async (stage) => {
    await endsCleanly(EMPTY.pipe(stage));
  },

  'ends on one frame': async (stage, frames) => {
    await endsCleanly(from(frames.slice(0, 1)).pipe(stage));
  },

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

/** A user's own stage may come before any other, and copy, wrap or drop what passes through it. */
const MEDDLING_CLAUSES: Readonly<Record<string, Clause>> = {
  'tells frames by index, and loads them as they are wrapped': async (stage, frames, feed = identity) => {
    const input = await collect(from(frames).pipe(feed));
    const outline = async (values: readonly unknown[]): Promise<string> =>
      JSON.stringify((await collect(from(values).pipe(stage))).map((result) => framesIn(result).map(indexOf)));
    const ofCopies = (): Promise<string> => outline(input.map((value) => withCopiedFrames(value)));
    const copied = await ofCopies();
    // A stage that does not give the same twice cannot be judged.
    const own = await outline(input).catch(() => copied);
    if (own === copied || copied !== (await ofCopies())) return;
    throw new Error(`Its results hold the frames ${own}, but ${copied} when frames are copied.`);
  },

  'loses nothing more when part of its input is filtered out': async (stage, frames, feed) => {
    const input = await collect(from(frames).pipe(feed ?? identity));
    const rest = input.toSpliced(input.length >> 1, 1);
    const results = await endsCleanly(from(rest).pipe(stage));
    // Only corrections promise one result for each frame.
    if (!feed || !results.length || !results.every((result) => isRecord(result) && 'neighbours' in result)) return;
    const ownFrames = (values: readonly unknown[]): number[] => values.flatMap((one) => framesIn(one, 1).map(indexOf));
    const [given, corrected] = [[...new Set(ownFrames(rest))].join(), ownFrames(results).join()];
    ensure(given === corrected, `It was given the frames ${given}, and corrected ${corrected}.`);
  },
};

/**
 * What every stage promises, as checks for any test runner. Give it eight or more frames that the stage can process.
 *
 * @example
 * for (const [clause, check] of Object.entries(STAGE_CONTRACT)) {
 *   test(clause, () => check(myFrameStage(), frames));
 *   test(clause, () => check(myPairStage(), frames, trackCorners()));
 * }
 */
export const STAGE_CONTRACT = {
  ...Object.fromEntries(
    Object.entries(WHOLE_STAGE_CLAUSES).map(([name, check]): [string, Clause] => [
      name,
      (stage, frames, feed = identity) => check(pipe(feed, stage), frames),
    ]),
  ),
  ...MEDDLING_CLAUSES,
} as Readonly<Record<string, FedStageCheck & StageCheck>>;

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
function endsCleanly(output: Observable<unknown>): Promise<unknown[]> {
  return collect(output).catch((error: unknown) => {
    if (!(error instanceof RollstitchError)) throw error;
    return [];
  });
}

/** Whether a value is an object literal. Instances of classes are left alone. */
function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && !!value && Object.getPrototypeOf(Object.getPrototypeOf(value) ?? {}) === null;
}

function isFrame(value: unknown): value is Frame {
  return isRecord(value) && 'load' in value && 'index' in value;
}

function indexOf({ index }: Frame): number {
  return index;
}

function framesIn(value: unknown, depth = FRAME_DEPTH): Frame[] {
  if (isFrame(value)) return [value];
  if (depth === 0 || !(Array.isArray(value) || isRecord(value))) return [];
  return Object.values(value).flatMap((part) => framesIn(part, depth - 1));
}

/** The value with a new object, and a new `load`, for each mention of a frame. */
function withCopiedFrames(value: unknown, depth = FRAME_DEPTH): unknown {
  if (isFrame(value)) return { ...value, load: (signal?: AbortSignal) => value.load(signal) };
  if (framesIn(value, depth).length === 0) return value;
  if (Array.isArray(value)) return value.map((part) => withCopiedFrames(part, depth - 1));
  return Object.fromEntries(
    Object.entries(value as object).map(([key, part]) => [key, withCopiedFrames(part, depth - 1)]),
  );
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
