import { mean, median, quantile, type AlignedPair, type FramePair, type Reporting } from '@rollstitch/core';
import type { OperatorFunction } from 'rxjs';
import type { ComparedPair, Example, MethodScore } from './comparison.ts';
import { PairPixels } from './pair-pixels.ts';
import { alignTrials, type Attempt, type Trial } from './run-method.ts';
import { holdOut, spreadOver } from './selection.ts';

/** One pair, and what each method made of it. */
interface Row {
  readonly pair: ComparedPair;
  readonly attempts: readonly Attempt[];
  /** Only if it was sampled. */
  readonly frames?: FramePair;
  nccRmses?: readonly number[];
}

/** With fewer matches, a median of the held-out ones says nothing. */
export const MIN_MATCHES = 20;

/** Gathers how well methods align the pairs of a clip, one stretch after another. */
export class AlignmentScores {
  readonly unscoredPairs: ComparedPair[] = [];
  readonly #rows: Row[] = [];
  readonly #stages: readonly OperatorFunction<FramePair, AlignedPair>[];
  readonly #milliseconds: number[];
  readonly #signal: AbortSignal;

  constructor(stages: readonly OperatorFunction<FramePair, AlignedPair>[], signal: AbortSignal) {
    this.#stages = stages;
    this.#milliseconds = stages.map(() => 0);
    this.#signal = signal;
  }

  get pairs(): ComparedPair[] {
    return this.#rows.map(({ pair }) => pair);
  }

  /** Runs every method on a stretch. `onShare` hears how much of that is done, from 0 to 1. */
  async add(
    pairs: readonly FramePair[],
    samples: number,
    seed: number,
    onShare: (share: number) => void,
  ): Promise<void> {
    const splits = pairs.map((pair) => holdOut(pair, seed));
    const scorable = splits.filter((_, i) => pairs[i].matches.length >= MIN_MATCHES);
    const sampled = new Set(spreadOver(scorable, samples));
    const trials = scorable.map((split): Trial => ({ ...split, sampled: sampled.has(split) }));
    const training = splits.map((split) => split.training);
    this.unscoredPairs.push(...splits.map(describe).filter(({ matchCount }) => matchCount < MIN_MATCHES));

    const byMethod: Attempt[][] = [];
    for (const [method, stage] of this.#stages.entries()) {
      let done = 0;
      const onPair = (): void => onShare((method + Math.min(1, ++done / pairs.length)) / this.#stages.length);
      const start = performance.now();
      byMethod.push(await alignTrials(stage, training, trials, this.#signal, onPair));
      this.#milliseconds[method] += performance.now() - start;
    }
    trials.forEach((trial, i) => {
      const attempts = byMethod.map((each) => each[i]);
      this.#rows.push({ pair: describe(trial), attempts, frames: trial.sampled ? trial.training : undefined });
    });
  }

  /** Scores the pixels of the sampled pairs, and draws a typical one and the hardest. */
  async scorePixels({ onProgress }: Reporting): Promise<Example[]> {
    const sampled = this.#rows.flatMap((row) => (row.frames ? [{ row, frames: row.frames }] : []));
    const kinds = pickExamples(sampled.map(({ row }) => row));
    const examples: Example[] = [];
    for (const [i, { row, frames }] of sampled.entries()) {
      this.#signal.throwIfAborted();
      const pixels = await PairPixels.load(frames, this.#signal);
      const warps = row.attempts.map(({ warp }) => warp);
      row.nccRmses = pixels.nccRmses(warps);
      const kind = kinds.get(row);
      if (kind) {
        const detail = pixels.mostTellingDetail(warps.filter((warp) => warp !== undefined));
        const pictures = warps.map((warp) => warp && pixels.pictures(warp));
        examples.push({ from: row.pair.from, to: row.pair.to, kind, detail, pictures });
      }
      onProgress?.({ step: 'scoring', done: i + 1, total: sampled.length });
    }
    return examples.sort((a, b) => b.kind.localeCompare(a.kind));
  }

  /** The figures of the method at a position. */
  of(method: number): Omit<MethodScore, 'name'> {
    const pairs = this.#rows.map(({ attempts, nccRmses }) => {
      const nccRmse = nccRmses?.[method] ?? NaN;
      return { ...attempts[method].score, ...(nccRmse >= 0 && { nccRmse }) };
    });
    const errors = pairs.map(({ errorPx }) => errorPx);
    const failureCount = pairs.filter(({ failure }) => failure !== undefined).length;
    const readouts = this.#rows.flatMap(({ attempts }) => attempts[method].readout ?? []);
    return {
      readout: readouts.find(({ source }) => source !== 'assumed') ?? readouts[0],
      medianErrorPx: median(errors),
      p90ErrorPx: quantile(errors, 0.9),
      nccRmse: failureCount < pairs.length ? mean(pairs.flatMap(({ nccRmse }) => nccRmse ?? [])) : NaN,
      msPerPair: this.#milliseconds[method] / (pairs.length + this.unscoredPairs.length),
      failureCount,
      pairs,
    };
  }
}

function describe({ training: { from, to, matches }, heldOut }: Omit<Trial, 'sampled'>): ComparedPair {
  return { from: from.index, to: to.index, matchCount: matches.length + heldOut.length, heldOutCount: heldOut.length };
}

/** Pairs are ranked by the median error of the methods that aligned them, which favours none. */
function pickExamples(rows: readonly Row[]): Map<Row, Example['kind']> {
  const ranked = rows
    .map((row) => ({ row, error: median(row.attempts.map(({ score }) => score.errorPx).filter(Number.isFinite)) }))
    .filter(({ error }) => error >= 0)
    .sort((a, b) => a.error - b.error);
  if (ranked.length === 0) return new Map();
  return new Map([
    [ranked[ranked.length - 1].row, 'hardest'],
    [ranked[(ranked.length - 1) >> 1].row, 'typical'],
  ]);
}
