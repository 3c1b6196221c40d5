import { createStage, type ClipMotion, type Frame } from '@rollstitch/core';
import { maskFrames, type MaskOptions } from '@rollstitch/features';
import { defer, identity, map, type OperatorFunction } from 'rxjs';
import type { Analysis } from './analysis.ts';
import { analyzeMotion } from './analyze-motion.ts';
import { trimBars } from './bars/trim-bars.ts';
import { fingerprinted, loadSmall } from './files/fingerprint.ts';
import { writeMotion, type PrintedFrame } from './files/write-motion.ts';
import { followFrames } from './follow-frames.ts';
import type { MethodOptions } from './method.ts';

/** An analysis that can be saved. */
export interface ClipAnalysis extends Analysis {
  readonly motion: ClipMotion;
  /** The size of the pictures that were analysed, which is without any black bars. */
  readonly picture: Pick<Frame, 'width' | 'height' | 'pixelAspect'>;
  /** The text of a motion file, for `readMotion`. */
  readonly motionFile: () => string;
}

const loadEach = createStage<Frame, Frame>(async function* (frames, signal) {
  for await (const frame of frames) {
    await loadSmall(frame, signal);
    yield frame;
  }
});

/**
 * The whole way from a clip to its analysis: trim black bars, track, estimate the camera. Given a `motion`, it
 * only decodes the frames, for the fingerprints with which that can be saved.
 *
 * @example
 * const { readout, motionFile } = await lastValueFrom(readFrames('walk.mp4').pipe(analyzeClip()));
 */
export function analyzeClip(options: MethodOptions & MaskOptions = {}): OperatorFunction<Frame, ClipAnalysis> {
  const [mask, track, analyze] = [maskFrames(options), followFrames(options), analyzeMotion(options)];
  return (frames) =>
    defer(() => {
      const printed: PrintedFrame[] = [];
      return frames.pipe(
        mask,
        trimBars(options),
        map((frame) => fingerprinted(frame, (print) => (printed[frame.index] = { frame, print }))),
        options.motion ? loadEach : identity,
        track,
        analyze,
        map((analysis) => {
          const { width, height, pixelAspect } = printed[analysis.frames[0].index].frame;
          const motion = analysis.motion as ClipMotion;
          const motionFile = (): string => writeMotion(motion, (index) => printed[index]);
          return { ...analysis, motion, picture: { width, height, pixelAspect }, motionFile };
        }),
      );
    });
}
