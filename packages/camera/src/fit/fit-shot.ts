import { quantile, type CameraPath, type TimedFrame } from '@rollstitch/core';
import type { Exposure, Shot } from '../timeline/exposures.ts';
import type { CameraModel, Stretch } from './fit-path.ts';
import type { PathBuilder } from './path-builder.ts';
import { measureLinks } from './track-errors.ts';

/** A shot's path, with its frames and the builder that can take it further. */
export interface ShotFit {
  readonly path: CameraPath;
  readonly frames: readonly Omit<TimedFrame, 'shot'>[];
  readonly builder: PathBuilder;
}

/** The share of the tracks that `TimedFrame.parallax` covers. The rest may be mistakes. */
const PARALLAX_SHARE = 0.98;

/** Extends a path by a shot's links, and places the shot's frames on it. */
export function fitShot(shot: Shot, links: Stretch, model: CameraModel, builder: PathBuilder): ShotFit {
  const frames = timeFrames(shot[0], builder.endTime, 0);
  builder.extend(links, model, (fitted, first, path) => {
    const exposures = shot.slice(first + 1, first + 1 + fitted.length);
    const apart = fitted.map((link, i) => ({ ...link, tracks: exposures[i].scenery?.others ?? link.tracks }));
    measureLinks(apart, path, model.optics, model.readout).forEach((others, i) => {
      const { squares: own, endTime } = fitted[i];
      const squares = new Float32Array(own.length + others.squares.length);
      squares.set(own);
      squares.set(others.squares, own.length);
      frames.push(...timeFrames(exposures[i], endTime, Math.sqrt(quantile(squares, PARALLAX_SHARE)) || 0));
    });
  });
  return { path: builder.build(), frames, builder };
}

function timeFrames(
  { frames, scenery, figures }: Exposure,
  time: number,
  parallax: number,
): Omit<TimedFrame, 'shot'>[] {
  return frames.map(({ index }, k) => ({ index, time, repeated: k > 0, tracked: !!scenery, parallax, ...figures }));
}
