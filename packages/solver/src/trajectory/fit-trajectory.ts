import { checkCameraOptions, followClip, type MotionOptions } from '@rollstitch/camera';
import { createStage } from '@rollstitch/core';
import type { Frame, FramePair, Matches, ReferenceScanline, Reporting, TrajectoryCorrection } from '@rollstitch/core';
import { assumedReadoutWarning, checkChoice } from '@rollstitch/core/internal';
import type { OperatorFunction } from 'rxjs';
import { correctClip } from './corrections.ts';

/** Options of {@link fitTrajectory}. */
export interface FitTrajectoryOptions extends MotionOptions, Reporting {
  /** The scanline whose moment the rectified frames show. Default `middle`. */
  readonly reference?: ReferenceScanline;
}

/** The tracks that are handed on, which spares `fitParallax` work: those of a minute or so. */
const HELD_TRACK_BYTES = 32 * 2 ** 20;

/**
 * Gives the correction of every frame of a clip, from the camera's motion. That is estimated from the tracks unless
 * it is given. The stage waits for the whole clip, and holds none of its pixels.
 *
 * @example
 * readFrames('walk.mp4').pipe(trackCorners(), fitTrajectory(), rectify(), writeVideo('straight.mp4'));
 */
export function fitTrajectory(options: FitTrajectoryOptions = {}): OperatorFunction<FramePair, TrajectoryCorrection> {
  const { reference = 'middle', onWarning } = options;
  checkChoice('reference', reference, ['first', 'middle']);
  checkCameraOptions(options);

  return createStage(async function* (pairs) {
    const tracks = new Map<number, Matches>();
    const clip = await followClip(holdingTracks(pairs, tracks), options);
    if (!clip) return;
    const corrections = [...correctClip(clip, tracks, reference)];
    const weak = corrections.filter((correction) => correction.weak).map(({ frame }) => frame);
    const { readout } = clip.motion;
    if (readout.source === 'assumed' && weak.length < corrections.length) {
      onWarning?.(assumedReadoutWarning(clip.frames[0].frame.footage.name, readout));
    }
    if (weak.length > 0) onWarning?.(weakFramesWarning(weak));
    yield* corrections;
  });
}

/** Passes pairs on, and notes the first ones' tracks under the position of the frame that they lead to. */
async function* holdingTracks(pairs: AsyncIterable<FramePair>, tracks: Map<number, Matches>): AsyncIterable<FramePair> {
  let [position, lastIndex, bytes] = [-1, NaN, 0];
  for await (const pair of pairs) {
    position += pair.from.index === lastIndex ? 1 : 2;
    lastIndex = pair.to.index;
    bytes += pair.matches.coordinates.byteLength;
    if (pair.matches.length > 0 && bytes < HELD_TRACK_BYTES) tracks.set(position, pair.matches);
    yield pair;
  }
}

function weakFramesWarning(weak: readonly Frame[]): string {
  const [first, last] = [weak[0], weak[weak.length - 1]];
  const subject =
    weak.length === 1 ? `${first.name} is` : `${weak.length} frames, from ${first.name} to frame ${last.index}, are`;
  return `${subject} too blurred, dark, covered or far apart to track. The motion there is bridged from the frames around, or left as it is.`;
}
