import { median, RollstitchError } from '@rollstitch/core';
import type { AlignedPair, FramePair, Motion, ReadoutEstimate, RectifyingMotion, Warp } from '@rollstitch/core';
import { from, fromEvent, takeUntil, type Observable, type ObservableInput, type OperatorFunction } from 'rxjs';
import { reprojectionErrors } from '../metrics.ts';
import { paced } from '../pacing.ts';
import type { PairScore } from './comparison.ts';
import type { SplitPair } from './selection.ts';

/** A pair to be scored. The warps of a sampled one are kept, so that its pixels can be scored later. */
export interface Trial extends SplitPair {
  readonly sampled: boolean;
}

/** What a method made of a trial. */
export interface Attempt {
  readonly score: PairScore;
  readonly warp?: Warp;
  readonly readout?: ReadoutEstimate;
}

/** Hands each value of a stream to `take`, until it ends. Rejects if it fails or the signal aborts. */
async function consume<T>(source: Observable<T>, signal: AbortSignal, take: (value: T) => void): Promise<void> {
  signal.throwIfAborted();
  await source.pipe(takeUntil(fromEvent(signal, 'abort'))).forEach(take);
  signal.throwIfAborted();
}

/** All the values of a stream. */
export async function collect<T>(source: ObservableInput<T>, signal: AbortSignal): Promise<T[]> {
  const values: T[] = [];
  await consume(from(source), signal, (value) => values.push(value));
  return values;
}

/** Runs a method's stage over the pairs. If the method breaks down, that is a result, and this gives the reason. */
export async function runStage<T>(
  stage: OperatorFunction<FramePair, T>,
  pairs: readonly FramePair[],
  signal: AbortSignal,
  take: (value: T) => void,
): Promise<string | undefined> {
  try {
    await consume(from(pairs).pipe(paced(), stage), signal, take);
    return undefined;
  } catch (error) {
    const notTheMethods =
      error instanceof RollstitchError && ['invalid-option', 'unreadable-input'].includes(error.code);
    if (signal.aborted || notTheMethods) throw error;
    return error instanceof Error ? error.message : String(error);
  }
}

/** Gives a method all the pairs of a stretch, and scores it on the trials among them. */
export async function alignTrials(
  align: OperatorFunction<FramePair, AlignedPair>,
  pairs: readonly FramePair[],
  trials: readonly Trial[],
  signal: AbortSignal,
  onPair: () => void,
): Promise<Attempt[]> {
  const keyOf = (pair: FramePair): string => `${pair.from.index} ${pair.to.index}`;
  const waiting = new Map(trials.map((trial) => [keyOf(trial.training), trial]));
  const attempts = new Map<Trial, Attempt>();
  const breakdown = await runStage(align, pairs, signal, (aligned) => {
    const trial = waiting.get(keyOf(aligned));
    if (trial)
      attempts.set(trial, aligned.fit.ok ? succeeded(trial, aligned.fit.motion) : failed(trial, aligned.fit.reason));
    onPair();
  });
  return trials.map((trial) => attempts.get(trial) ?? failed(trial, breakdown ?? 'the method gave no result'));
}

function succeeded(trial: Trial, { warp, readout }: Motion & Partial<RectifyingMotion>): Attempt {
  const errorPx = median(reprojectionErrors(warp, trial.heldOut));
  if (!Number.isFinite(errorPx)) return failed(trial, 'its warp is undefined at most of the held-out matches');
  return {
    score: { from: trial.training.from.index, to: trial.training.to.index, errorPx },
    warp: trial.sampled ? warp : undefined,
    // A global shutter's differential model is the rolling shutter's with the ratio fixed at 0.
    readout: readout?.ratio === 0 && readout.source === 'given' ? undefined : readout,
  };
}

function failed({ training }: Trial, failure: string): Attempt {
  return { score: { from: training.from.index, to: training.to.index, errorPx: Infinity, failure } };
}
