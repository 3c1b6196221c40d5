import { createRandom, type Random } from './random.ts';

/** What {@link findConsensus} asks of a model. Data are known to it only by their indices. */
export interface RansacProblem<Model> {
  /** How many data there are. */
  readonly count: number;
  readonly sampleSize: number;
  /** The models that fit a sample: none if it is degenerate. */
  readonly propose: (sample: Int32Array) => readonly Model[];
  /** Writes the squared error of datum `indices[i]` to `squaredErrors[i]`. NaN counts as an outlier. */
  readonly measure: (model: Model, indices: Int32Array, squaredErrors: Float64Array) => void;
  /** A model fitted to all of its inliers. Left out, the result is the best sample's model. */
  readonly refine?: (model: Model, inliers: Int32Array) => Model | undefined;
}

/** Options of {@link findConsensus}. */
export interface RansacOptions {
  /** The largest error of an inlier. */
  readonly threshold: number;
  /** The most samples to draw. Default 1000. */
  readonly maxTrials?: number;
  /** Sampling stops when it is this likely to have drawn inliers alone. 1 draws `maxTrials`. Default 0.999. */
  readonly confidence?: number;
  /** Default 0. */
  readonly seed?: number;
}

/** The best model that {@link findConsensus} found. */
export interface Consensus<Model> {
  readonly model: Model;
  /** Indices, in rising order. */
  readonly inliers: Int32Array;
  /** How many samples were drawn. */
  readonly trials: number;
}

interface Scored<Model> {
  readonly model: Model;
  /** The sum over the data of the squared error, capped at the threshold's. */
  readonly cost: number;
  readonly inliers: Int32Array;
}

/** A sample of inliers can still be noisy or cramped, so the stopping rule alone would stop too early. */
const MIN_TRIALS = 30;
const MAX_REFINEMENTS = 10;
/** Refining goes on while it lowers the cost by more than this share. */
const WORTHWHILE_GAIN = 1e-3;
const BATCH_SIZE = 64;
/** Scoring gives up on a model that trails the best by this many standard errors. */
const HOPELESS_LAG = 3;

/**
 * Finds the model that most data agree with, or nothing if every sample was degenerate. Models are ranked by their
 * capped squared error (MSAC), and each sample that beats those before it is refined on its inliers (LO-RANSAC).
 *
 * @example
 * const line = findConsensus({ count: points.length, sampleSize: 2, propose, measure, refine }, { threshold: 1.5 });
 */
export function findConsensus<Model>(
  problem: RansacProblem<Model>,
  options: RansacOptions,
): Consensus<Model> | undefined {
  const { threshold, maxTrials = 1000, confidence = 0.999, seed = 0 } = options;
  const { count, sampleSize } = problem;
  if (count < sampleSize) return undefined;

  const random = createRandom(seed);
  const pool = Int32Array.from({ length: count }, (_, i) => i);
  const score = createScorer(problem, threshold, shuffle(pool, count, random).slice());
  const sample = pool.subarray(0, sampleSize);
  let best: Scored<Model> | undefined;
  let bestSampleCost = Infinity;
  let [trials, needed] = [0, maxTrials];
  for (; trials < needed; trials++) {
    shuffle(pool, sampleSize, random);
    for (const model of problem.propose(sample)) {
      const scored = score(model, bestSampleCost);
      if (!scored) continue;
      bestSampleCost = scored.cost;
      const refined = optimiseLocally(problem, scored, score);
      if (best && refined.cost >= best.cost) continue;
      best = refined;
      needed = Math.min(maxTrials, trialsNeeded((best.inliers.length / count) ** sampleSize, confidence));
    }
  }
  return best && { model: best.model, inliers: best.inliers.sort(), trials };
}

/** Scores a model, unless it costs `toBeat` or more. */
type Scorer<Model> = (model: Model, toBeat: number) => Scored<Model> | undefined;

/** `order` is random, so that the first few batches tell a hopeless model (Capel's bail-out test). */
function createScorer<Model>(
  { count, measure }: RansacProblem<Model>,
  threshold: number,
  order: Int32Array,
): Scorer<Model> {
  const batches = Array.from({ length: Math.ceil(count / BATCH_SIZE) }, (_, i) =>
    order.subarray(i * BATCH_SIZE, (i + 1) * BATCH_SIZE),
  );
  const squaredErrors = new Float64Array(BATCH_SIZE);
  const inliers = new Int32Array(count);
  const cap = Math.min(threshold * threshold, 1e100);
  return (model, toBeat) => {
    let cost = 0;
    let squaredCosts = 0;
    let seen = 0;
    let inlierCount = 0;
    for (const batch of batches) {
      measure(model, batch, squaredErrors);
      for (let i = 0; i < batch.length; i++) {
        const isInlier = squaredErrors[i] <= cap;
        const term = isInlier ? squaredErrors[i] : cap;
        if (isInlier) inliers[inlierCount++] = batch[i];
        cost += term;
        squaredCosts += term * term;
      }
      seen += batch.length;
      const standardError = Math.sqrt(Math.max(squaredCosts - (cost * cost) / seen, (cost / seen) ** 2));
      if (cost >= toBeat || cost - (toBeat * seen) / count > HOPELESS_LAG * standardError) return undefined;
    }
    return { model, cost, inliers: inliers.slice(0, inlierCount) };
  };
}

function optimiseLocally<Model>(
  problem: RansacProblem<Model>,
  start: Scored<Model>,
  score: Scorer<Model>,
): Scored<Model> {
  let current = start;
  for (let round = 0; round < MAX_REFINEMENTS && current.inliers.length > problem.sampleSize; round++) {
    const model = problem.refine?.(current.model, current.inliers);
    const next = model === undefined ? undefined : score(model, Infinity);
    if (!next || next.inliers.length < current.inliers.length / 2) break;
    // A refinement is taken even if it costs more: it may weigh a prior that the cost knows nothing of.
    const settled = next.cost > (1 - WORTHWHILE_GAIN) * current.cost;
    current = next;
    if (settled) break;
  }
  return current;
}

function trialsNeeded(cleanSampleChance: number, confidence: number): number {
  if (confidence === 1 || cleanSampleChance === 0) return Infinity;
  return Math.max(MIN_TRIALS, Math.ceil(Math.log1p(-confidence) / Math.log1p(-cleanSampleChance)));
}

/** Moves a uniform draw of `count` values to the front. */
function shuffle(values: Int32Array, count: number, random: Random): Int32Array {
  for (let i = 0; i < count; i++) {
    const other = i + Math.floor(random() * (values.length - i));
    const value = values[other];
    values[other] = values[i];
    values[i] = value;
  }
  return values;
}
