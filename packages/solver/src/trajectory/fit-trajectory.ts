import { createStage } from '@rollstitch/core';
import type {
  Frame,
  FramePair,
  ReadoutOptions,
  ReferenceScanline,
  Reporting,
  TrajectoryCorrection,
} from '@rollstitch/core';
import { assumedReadoutWarning, checkChoice, resolveReadout } from '@rollstitch/core/internal';
import type { OperatorFunction } from 'rxjs';
import { correctShot } from './corrections.ts';
import { estimateReadout } from './estimate-readout.ts';
import { fitShotPath } from './shot-path.ts';
import { splitShots } from './shots.ts';

/** Options of {@link fitTrajectory}. */
export interface FitTrajectoryOptions extends ReadoutOptions, Reporting {
  /** The scanline whose moment the rectified frames show. Default `middle`. */
  readonly reference?: ReferenceScanline;
}

/**
 * Fits one smooth trajectory of the camera to each shot of a clip, finds the readout unless it is given, and gives
 * the correction of every frame. It waits for the whole clip and keeps its tracks, never its pixels.
 *
 * @example
 * readFrames('walk.mp4').pipe(trackCorners(), fitTrajectory(), rectify(), writeVideo('straight.mp4'));
 */
export function fitTrajectory(options: FitTrajectoryOptions = {}): OperatorFunction<FramePair, TrajectoryCorrection> {
  const { reference = 'middle', onProgress, onWarning } = options;
  checkChoice('reference', reference, ['first', 'middle']);
  resolveReadout(options, 0);

  return createStage(async function* (input) {
    const pairs: FramePair[] = [];
    for await (const pair of input) pairs.push(pair);
    if (pairs.length === 0) return;
    const shots = splitShots(pairs);
    const readout = estimateReadout(shots, options);
    const total = shots.reduce((sum, shot) => sum + shot.length, 0);
    let before = 0;
    const corrections = shots.flatMap((shot) => {
      const path = fitShotPath(shot, readout, (done) => onProgress?.({ step: 'fitting', done: before + done, total }));
      before += shot.length;
      return [...correctShot(shot, path, readout, reference)];
    });
    const weak = corrections.filter((correction) => correction.weak).map(({ frame }) => frame);
    if (readout.source === 'assumed' && weak.length < corrections.length) {
      onWarning?.(assumedReadoutWarning(pairs[0].from.footage.name, readout));
    }
    if (weak.length > 0) onWarning?.(weakFramesWarning(weak));
    yield* corrections;
  });
}

function weakFramesWarning([first, ...others]: readonly Frame[]): string {
  const subject = others.length === 0 ? `${first.name} is` : `${others.length + 1} frames, from ${first.name} on, are`;
  return `${subject} too blurred, dark, blank or far apart to track. The motion there is bridged from the frames around, or left as it is.`;
}
