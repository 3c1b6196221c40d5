import {
  createStage,
  invalidOption,
  mean,
  toGrey,
  toRgba,
  turnUpright,
  type Frame,
  type RgbaPicture,
} from '@rollstitch/core';
import { findMethod, METHODS, rectifyClip, type Method, type MethodOptions } from '@rollstitch/pipeline';
import { from, of, type Observable, type ObservableInput } from 'rxjs';
import { collect } from '../compare/run-method.ts';
import { checkTruthSize } from '../compare/truth.ts';
import { colourSsim, maskedPsnr, psnr } from '../metrics.ts';
import type { Benchmark } from './layouts.ts';

/** Options of {@link scoreBenchmark}. The others go to every method. */
export interface ScoreBenchmarkOptions extends MethodOptions {
  /** Gives the frames of some images, as `readFrames` does. */
  readonly read: (paths: readonly string[]) => ObservableInput<Frame>;
  /** Names from `METHODS`, and methods of your own. Default: all that can rectify. */
  readonly methods?: readonly (string | Method)[];
}

/** How close rectified frames are to the truth, as the benchmarks' papers measure it. */
export interface BenchmarkFigures {
  /** In dB, over all pixels. */
  readonly psnr: number;
  /** The same within the benchmark's masks, where it has them. */
  readonly maskedPsnr?: number;
  /** The mean over red, green and blue. */
  readonly ssim: number;
}

/** One row of a benchmark's table: the means over all frames, and each frame's figures. */
export interface BenchmarkRow extends BenchmarkFigures {
  readonly name: string;
  readonly frames: readonly (BenchmarkFigures & { readonly image: string })[];
}

/** Methods scored on a benchmark. */
export interface BenchmarkScores extends Pick<Benchmark, 'name' | 'reference'> {
  /** What the methods were given. Absent if each was left to estimate or assume it. */
  readonly readoutRatio?: number;
  readonly sequenceCount: number;
  readonly methods: readonly BenchmarkRow[];
  /** The frames as they came. */
  readonly unrectified: BenchmarkRow;
}

/**
 * Rectifies every sequence of a benchmark with each method, as `rectifyClip` does, and scores the frames that the
 * benchmark's own code scores.
 *
 * @example
 * scoreBenchmark(benchmark, { read: readFrames, readoutRatio: benchmark.readoutRatio, methods: ['auto'] });
 */
export function scoreBenchmark(
  benchmark: Benchmark,
  { read, methods: wanted, onProgress, ...options }: ScoreBenchmarkOptions,
): Observable<BenchmarkScores> {
  const { name, reference, sequences } = benchmark;
  const methods = wanted
    ? [...new Set(wanted.map((method) => findMethod(method)))]
    : METHODS.filter(({ correct }) => correct);
  if (methods.length === 0) throw invalidOption('methods', 'at least one method', 'none');
  const stages = methods.map((method) => rectifyClip({ ...options, onWarning: undefined, method, reference }));
  const total = sequences.flatMap(({ frames }) => frames.filter(({ truth }) => truth)).length;

  return of(benchmark).pipe(
    createStage(async function* (_, signal) {
      const open = async (path: string): Promise<Frame> => (await collect(read([path]), signal))[0];
      const draw = async (frame: Frame): Promise<RgbaPicture> =>
        turnUpright(toRgba(await frame.load(signal)), frame.orientation);
      const rows = [undefined, ...methods].map((): BenchmarkRow['frames'][number][] => []);
      for (const sequence of sequences) {
        const frames = await collect(read(sequence.frames.map(({ image }) => image)), signal);
        const versions = [frames];
        for (const stage of stages) versions.push(await collect(from(frames).pipe(stage), signal));
        for (const [position, { image, ...files }] of sequence.frames.entries()) {
          if (files.truth === undefined) continue;
          const frame = frames[position];
          const truth = await draw(checkTruthSize(await open(files.truth), frame));
          const mask = files.mask && toGrey(await draw(checkTruthSize(await open(files.mask), frame)));
          for (const [i, version] of versions.entries()) {
            // A frame that a method leaves out is scored as it came.
            const picture = await draw(version.find(({ index }) => index === frame.index) ?? frame);
            const masked = mask ? { maskedPsnr: maskedPsnr(picture, truth, mask) } : {};
            rows[i].push({ image, psnr: psnr(picture, truth), ...masked, ssim: colourSsim(picture, truth) });
          }
          onProgress?.({ step: 'scoring', done: rows[0].length, total });
        }
      }
      const [unrectified, ...scored] = rows.map((frames, i) =>
        withMeans(methods[i - 1]?.name ?? '(unrectified)', frames),
      );
      yield {
        name,
        reference,
        readoutRatio: options.readoutRatio,
        sequenceCount: sequences.length,
        methods: scored,
        unrectified,
      };
    }),
  );
}

function withMeans(name: string, frames: BenchmarkRow['frames']): BenchmarkRow {
  const masked = frames.flatMap((frame) => frame.maskedPsnr ?? []);
  return {
    name,
    psnr: mean(frames.map((frame) => frame.psnr)),
    ...(masked.length > 0 && { maskedPsnr: mean(masked) }),
    ssim: mean(frames.map((frame) => frame.ssim)),
    frames,
  };
}
