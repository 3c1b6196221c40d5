import { median, type Frame } from '@rollstitch/core';
import { pooled, sharedBytes, threadCount } from '@rollstitch/core/internal';
import type { WorkingPicture } from '../working-picture.ts';
import { NO_FLOW } from './smooth-motion.ts';
import { trackPictures, type Tracking } from './track-pictures.ts';

/** The pairs that are tracked in one go. Longer runs keep more tracks going; shorter ones hold fewer pictures. */
const RUN_PAIRS = 32;
/** The most that the pictures of the runs under way may take. */
const BUDGET_BYTES = 128 * 2 ** 20;
/** When the next frame takes this long to arrive, as from a live camera, the pairs so far are passed on. */
const PATIENCE_MILLISECONDS = 20;
/** Two trackings of a pair found the same motion if the second has this share of the tracks, and they move this alike. */
const [SAME_SHARE, SAME_PX] = [0.7, 4];

/** What a run is told of the pair before it. It saves the search, unless the camera moves fast. */
const AT_REST: Tracking = { tracks: new Float32Array(), flow: NO_FLOW, sharpness: 0 };

const trackInPool = pooled(
  trackPictures,
  (Worker) => new Worker(new URL('./track-pictures.worker.js', import.meta.url), { type: 'module' }),
);

/** A frame and its working picture. */
export interface Loaded extends WorkingPicture {
  readonly frame: Frame;
}

/** Two consecutive frames and their tracking. Their pictures hold only until the next pair is asked for. */
export interface LoadedPair extends Tracking {
  readonly from: Loaded;
  readonly to: Loaded;
}

/** A run, or as much of one as has arrived. */
interface Batch {
  readonly frames: readonly Loaded[];
  /** Whether it starts a later run. Its first pair is then the last of the run before. */
  readonly overlaps: boolean;
  /** Whether no frame was ready to follow it. */
  readonly isWaiting: boolean;
}

/**
 * Tracks each frame to the next, several runs at once. A run cannot know how the one before it ended, so it starts a
 * pair early. Should that find another motion than the run before did, it is tracked again from there.
 * The runs are fixed, so the result depends neither on the number of threads nor on when the frames arrive.
 */
export async function* trackRuns(
  frames: AsyncIterable<Frame>,
  load: (frame: Frame) => Promise<Loaded>,
  maxCorners: number,
  signal: AbortSignal,
): AsyncIterable<LoadedPair> {
  const track = (loaded: readonly Loaded[], previous?: Tracking): Promise<Tracking[]> => {
    const pictures = loaded.map(({ grey, factor, mask }) => ({ grey, factor, mask }));
    return pictures.length > 1 ? trackInPool({ pictures, maxCorners, previous }, signal) : Promise.resolve([]);
  };
  const underWay: { readonly batch: Batch; readonly trackings: Promise<Tracking[]> }[] = [];
  let last: Tracking | undefined;
  // A picture that lives as long as a run is collected late, so each is copied into memory that is used again.
  const spare: Uint8Array[] = [];
  const loadCopy = async (frame: Frame): Promise<Loaded> => {
    const { grey, ...rest } = await load(frame);
    const used = spare.pop();
    const data = used?.length === grey.data.length ? used : sharedBytes(grey.data.length);
    data.set(grey.data);
    return { ...rest, grey: { ...grey, data } };
  };
  async function* finishAllBut(count: number): AsyncIterable<LoadedPair> {
    for (const { batch, trackings } of underWay.splice(0, Math.max(0, underWay.length - count))) {
      const own = batch.frames.slice(Number(batch.overlaps));
      let results = await trackings;
      if (batch.overlaps && last) results = findsSame(last, results[0]) ? results.slice(1) : await track(own, last);
      last = results.at(-1) ?? last;
      yield* results.map((tracking, i) => ({ ...tracking, from: own[i], to: own[i + 1] }));
      spare.push(...batch.frames.slice(0, -2).map(({ grey }) => grey.data));
    }
  }
  for await (const batch of batchesOf(frames, loadCopy)) {
    const trackings = track(batch.frames, batch.overlaps ? AT_REST : last);
    // A failure is thrown in its turn, unless the stage ends first and nobody is left to hear of it.
    trackings.catch(() => undefined);
    underWay.push({ batch, trackings });
    const bytes = RUN_PAIRS * (batch.frames.at(0)?.grey.data.length ?? 0);
    yield* finishAllBut(batch.isWaiting ? 0 : Math.min(threadCount(), Math.floor(BUDGET_BYTES / bytes)));
  }
  yield* finishAllBut(0);
}

async function* batchesOf(input: AsyncIterable<Frame>, load: (frame: Frame) => Promise<Loaded>): AsyncIterable<Batch> {
  const iterator = input[Symbol.asyncIterator]();
  let frames: Loaded[] = [];
  let overlaps = false;
  const hasNewPair = (): boolean => frames.length > 1 + Number(overlaps);
  for (let position = 0; ; position++) {
    const arrival = iterator.next();
    if (position > 1 && (await isLate(arrival))) {
      yield { frames: hasNewPair() ? frames : [], overlaps: overlaps && hasNewPair(), isWaiting: true };
      if (hasNewPair()) [frames, overlaps] = [frames.slice(-1), false];
    }
    const next = await arrival;
    if (next.done) break;
    frames.push(await load(next.value));
    if (position === 0 || position % RUN_PAIRS !== 0) continue;
    yield { frames, overlaps, isWaiting: false };
    [frames, overlaps] = [frames.slice(-2), true];
  }
  if (hasNewPair()) yield { frames, overlaps, isWaiting: false };
}

function isLate(arrival: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, PATIENCE_MILLISECONDS, true);
    const arrive = (): void => (clearTimeout(timer), resolve(false));
    arrival.then(arrive, arrive);
  });
}

function findsSame({ tracks: known }: Tracking, { tracks: found }: Tracking): boolean {
  if (known.length === 0) return true;
  const shift = (tracks: Float32Array, axis: number): number =>
    median(Array.from({ length: tracks.length / 4 }, (_, i) => tracks[4 * i + 2 + axis] - tracks[4 * i + axis]));
  const movesAlike = (axis: number): boolean => Math.abs(shift(known, axis) - shift(found, axis)) < SAME_PX;
  return found.length >= SAME_SHARE * known.length && movesAlike(0) && movesAlike(1);
}
