import { distance, mean, type FramePair, type TrajectoryCorrection } from '@rollstitch/core';
import { poseUnit } from '@rollstitch/core/internal';
import { fitTrajectory } from '@rollstitch/solver';
import { filter, map, pipe, toArray, type OperatorFunction } from 'rxjs';
import type { Analysis, FrameAnalysis } from './analysis.ts';
import { passOverPhotos } from './frames-or-photos.ts';
import type { MethodOptions } from './method.ts';

/** The distortion is averaged over this many points each way. */
const PROBES = 8;

/**
 * Tells what a clip's tracks show of the readout and of the camera's motion, without drawing a pixel.
 *
 * @example
 * readFrames('walk.mp4').pipe(trackCorners(), analyzeMotion());
 */
export function analyzeMotion(options: MethodOptions = {}): OperatorFunction<FramePair, Analysis> {
  return pipe(
    passOverPhotos(options),
    fitTrajectory(options),
    toArray(),
    filter((corrections) => corrections.length > 0),
    map((corrections) => {
      const frames = corrections.map(analyzeFrame);
      const distortions = frames.map(({ distortionPx }) => distortionPx);
      const [{ frame, readout, motion }] = corrections;
      const distortionPx = { mean: mean(distortions), worst: distortions.reduce((a, b) => Math.max(a, b)) };
      return { footage: frame.footage, readout, distortionPx, frames, motion };
    }),
  );
}

function analyzeFrame(correction: TrajectoryCorrection, position: number): FrameAnalysis {
  const { frame, warp, velocity, weak, startsShot, repeated } = correction;
  const unit = poseUnit(frame);
  const shifts = Array.from({ length: PROBES ** 2 }, (_, i) => {
    const x = (((i % PROBES) + 0.5) / PROBES) * frame.width;
    const y = ((Math.floor(i / PROBES) + 0.5) / PROBES) * frame.height;
    return distance(warp.forward({ x, y }), { x, y });
  });
  return {
    index: frame.index,
    time: frame.time,
    velocity: {
      x: unit * velocity[2],
      y: unit * velocity[5],
      rollDegrees: ((velocity[3] - velocity[1]) * 90) / Math.PI,
    },
    distortionPx: mean(shifts.filter(Number.isFinite)) || 0,
    weak,
    cut: startsShot && position > 0,
    repeated,
  };
}
