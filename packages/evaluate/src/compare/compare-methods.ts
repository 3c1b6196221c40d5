import { createCollectingStage, invalidOption, RollstitchError, uprightSize } from '@rollstitch/core';
import type { Frame, FramePair, ReferenceScanline } from '@rollstitch/core';
import { checkRange } from '@rollstitch/core/internal';
import { findMethod, matchFrames, METHODS, type MethodOptions } from '@rollstitch/pipeline';
import { from, type ObservableInput, type OperatorFunction } from 'rxjs';
import { AlignmentScores, MIN_MATCHES } from './alignment-scores.ts';
import type { Comparison, Contender } from './comparison.ts';
import { shrinkFactorOf } from './pair-pixels.ts';
import { RectificationScores } from './rectification-scores.ts';
import { collect } from './run-method.ts';
import { spreadOver, stretchesOf } from './selection.ts';
import { pairWithTruth } from './truth.ts';

/** Options of {@link compareMethods}. The readout, the seed, `literal` and `tune` go to every method. */
export interface CompareMethodsOptions extends MethodOptions {
  /** Names from `METHODS`, and methods of your own. Default: all of `METHODS`. */
  readonly methods?: readonly (string | Contender)[];
  /** The same frames from a global shutter, against which rectification is scored. */
  readonly truth?: ObservableInput<Frame>;
  /** The scanline whose moment the truth shows. Default `middle`. */
  readonly reference?: ReferenceScanline;
  /** Finds the matches that all methods share. Default `matchFrames`. */
  readonly match?: OperatorFunction<Frame, FramePair>;
  /** A longer clip is scored on stretches spread over it, which bounds time and memory. Default 300. */
  readonly maxPairs?: number;
  /** On how many pairs NCC is taken, and on how many frames PSNR and SSIM. Default 40. */
  readonly samples?: number;
}

/** Progress within a stretch is told in this many parts. */
const PARTS = 100;

/**
 * Gives every method the same matches, less some that are held out, and scores what it makes of them.
 * A method that fails on a pair, or throws, is reported with its reason.
 *
 * @example
 * readFrames('walk.mp4').pipe(compareMethods({ methods: ['gs-disc', 'rs-apap', { name: 'mine', align }] }));
 */
export function compareMethods(options: CompareMethodsOptions = {}): OperatorFunction<Frame, Comparison> {
  const {
    readoutRatio,
    readoutDirection,
    seed = 0,
    literal,
    tune,
    reference,
    maxPairs = 300,
    samples = 40,
    onProgress,
    onWarning,
  } = options;
  checkRange('maxPairs', maxPairs, 1);
  checkRange('samples', samples, 1);
  const methods = contendersOf(options.methods ?? METHODS);
  const match = options.match ?? matchFrames({ seed, literal, onProgress, onWarning });
  // Methods are not given `onWarning`: the comparison itself tells of their readouts and failures.
  const told = { readoutRatio, readoutDirection, seed, literal, tune };
  const aligners = methods.map((method) => method.align(told));
  const correctors = methods.map((method) => options.truth && method.correct?.({ ...told, reference }));

  return createCollectingStage(async (frames, signal) => {
    const truthOf = options.truth
      ? pairWithTruth(frames, await collect(options.truth, signal))
      : new Map<Frame, Frame>();
    const stretches = stretchesOf(frames, Math.floor(maxPairs));
    const inStretches = stretches[0].length < frames.length;
    if (inStretches) {
      const scored = stretches.length * (stretches[0].length - 1);
      onWarning?.(`Only ${scored} of ${frames.length - 1} pairs are scored. Raise \`maxPairs\` to score more.`);
    }

    const alignment = new AlignmentScores(aligners, signal);
    const rectification = new RectificationScores(correctors, signal);
    const samplesEach = Math.ceil(samples / stretches.length);
    for (const [i, stretch] of stretches.entries()) {
      const tell = (step: string) => (share: number) =>
        onProgress?.({ step, done: Math.round(PARTS * (i + share)), total: PARTS * stretches.length });
      const pairs = await collect(from(stretch).pipe(match), signal);
      await alignment.add(pairs, samplesEach, seed, tell('aligning'));
      const withTruth = [...truthOf].filter(
        ([{ index }]) => index >= stretch[0].index && index <= stretch[stretch.length - 1].index,
      );
      await rectification.add(pairs, spreadOver(withTruth, samplesEach), tell('rectifying'));
    }

    const { footage } = frames[0];
    const { pairs, unscoredPairs } = alignment;
    if (pairs.length === 0) {
      throw new RollstitchError(
        'too-few-matches',
        `No two frames of ${footage.name} share ${MIN_MATCHES} matches, so there is nothing to score. Use sharper footage with more detail.`,
      );
    }
    const examples = await alignment.scorePixels(options);
    return {
      footage: { name: footage.name, ...uprightSize(frames[0]), frameCount: frames.length },
      seed,
      literal,
      tune,
      pairs,
      unscoredPairs,
      inStretches,
      nccShrink: shrinkFactorOf(frames[0]),
      methods: methods.map(({ name, summary }, i) => ({ name, summary, ...alignment.of(i), ...rectification.of(i) })),
      unrectified: rectification.unrectified,
      examples,
    };
  });
}

function contendersOf(methods: readonly (string | Contender)[]): Contender[] {
  const contenders = [...new Set(methods.map((method) => (typeof method === 'string' ? findMethod(method) : method)))];
  const names = contenders.map(({ name }) => name);
  if (names.length === 0) throw invalidOption('methods', 'at least one method', 'none');
  if (new Set(names).size < names.length) throw invalidOption('methods', 'a different name for each', names.join(', '));
  return contenders;
}
