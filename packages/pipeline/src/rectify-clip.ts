import { RollstitchError, type Frame, type RectifiedFrame } from '@rollstitch/core';
import { findBurntIn, maskFrames, type MaskOptions } from '@rollstitch/features';
import { rectify, type RectifyOptions } from '@rollstitch/warp';
import { pipe, type OperatorFunction } from 'rxjs';
import { restoreBars, trimBars } from './bars/trim-bars.ts';
import { followFrames } from './follow-frames.ts';
import { passOverPhotos } from './frames-or-photos.ts';
import type { CorrectOptions, Method } from './method.ts';
import { findMethod, METHODS } from './methods.ts';

/** Options of {@link rectifyClip}: those of the method and those of `rectify`. */
export interface RectifyClipOptions extends CorrectOptions, RectifyOptions, MaskOptions {
  /** A name from `METHODS`, or a method of your own. It must be able to rectify. Default `auto`. */
  readonly method?: string | Method;
}

/**
 * The whole way from a clip to its rectified frames: track, correct, rectify. Pixels are drawn when a frame is loaded.
 * Black bars stay as they are, and a frame's `correction` is then that of the picture between them.
 *
 * @example
 * readFrames('walk.mp4').pipe(rectifyClip({ stabilize: 0.5 }), writeVideo('steady.mp4'));
 */
export function rectifyClip({ method, ...options }: RectifyClipOptions = {}): OperatorFunction<Frame, RectifiedFrame> {
  const { name, correct } = findMethod(method);
  if (!correct) {
    const able = METHODS.filter((other) => other.correct).map((other) => other.name);
    throw new RollstitchError(
      'invalid-option',
      `The method ${name} cannot rectify, because it does not model when each scanline was exposed. ` +
        `These can: ${able.join(', ')}.`,
    );
  }
  const track = followFrames(name === 'auto' ? options : { ...options, motion: undefined });
  return pipe(
    maskFrames(options),
    trimBars(options),
    // Finding graphics takes the whole clip, for which the other methods do not wait.
    name === 'auto' ? findBurntIn(track) : track,
    passOverPhotos(options),
    correct(options),
    rectify(options),
    restoreBars(),
  );
}
