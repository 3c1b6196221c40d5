import { mean, toRgba, turnUpright } from '@rollstitch/core';
import type { Correction, Frame, FramePair, RgbaPicture } from '@rollstitch/core';
import { rectify } from '@rollstitch/warp';
import { pipe, type OperatorFunction } from 'rxjs';
import { psnr, ssim } from '../metrics.ts';
import type { ClipFidelity, MethodScore } from './comparison.ts';
import { runStage } from './run-method.ts';

type FrameFidelity = ClipFidelity['frames'][number];

/** A method that can rectify, and how far it has come. */
interface Entry {
  readonly stage: OperatorFunction<FramePair, Correction>;
  readonly scores: FrameFidelity[];
  failure?: string;
}

/** Gathers how close methods bring frames to their truth, one stretch after another. */
export class RectificationScores {
  readonly #entries: readonly (Entry | undefined)[];
  readonly #unrectified: FrameFidelity[] = [];
  readonly #signal: AbortSignal;

  /** @param stages One for each method; none for a method that cannot rectify. */
  constructor(stages: readonly (Entry['stage'] | undefined)[], signal: AbortSignal) {
    this.#entries = stages.map((stage) => stage && { stage, scores: [] });
    this.#signal = signal;
  }

  get unrectified(): ClipFidelity | undefined {
    return withMeans(this.#unrectified);
  }

  /** Runs every method on a stretch, and scores the given frames of it. `onShare` hears how much is done, to 1. */
  async add(
    pairs: readonly FramePair[],
    samples: readonly (readonly [frame: Frame, truth: Frame])[],
    onShare: (share: number) => void,
  ): Promise<void> {
    if (samples.length === 0) return;
    const entries = this.#entries.filter((entry) => entry !== undefined);
    const wanted = new Set(samples.map(([frame]) => frame.index));
    const results = entries.map(() => new Map<number, Frame>());
    for (const [i, entry] of entries.entries()) {
      entry.failure ??= await runStage(pipe(entry.stage, rectify()), pairs, this.#signal, (frame) => {
        if (wanted.has(frame.index)) results[i].set(frame.index, frame);
      });
      onShare((i + 1) / entries.length / 2);
    }
    // Frame by frame rather than method by method, so that the clip is decoded once.
    for (const [position, [frame, truthFrame]] of samples.entries()) {
      const truth = await this.#load(truthFrame);
      const score = async (version: Frame): Promise<FrameFidelity> => {
        const picture = await this.#load(version);
        return { index: frame.index, psnr: psnr(picture, truth), ssim: ssim(picture, truth) };
      };
      this.#unrectified.push(await score(frame));
      for (const [i, entry] of entries.entries()) {
        const rectified = results[i].get(frame.index);
        if (rectified) entry.scores.push(await score(rectified));
        else entry.failure ??= `the method gave no result for ${frame.name}`;
      }
      onShare(0.5 + (position + 1) / samples.length / 2);
    }
  }

  /** The figures of the method at a position. */
  of(method: number): Pick<MethodScore, 'rectified' | 'rectifyFailure'> {
    const { scores = [], failure } = this.#entries[method] ?? {};
    return failure === undefined ? { rectified: withMeans(scores) } : { rectifyFailure: failure };
  }

  async #load(frame: Frame): Promise<RgbaPicture> {
    this.#signal.throwIfAborted();
    return turnUpright(toRgba(await frame.load(this.#signal)), frame.orientation);
  }
}

function withMeans(frames: readonly FrameFidelity[]): ClipFidelity | undefined {
  if (frames.length === 0) return undefined;
  return { psnr: mean(frames.map((frame) => frame.psnr)), ssim: mean(frames.map((frame) => frame.ssim)), frames };
}
