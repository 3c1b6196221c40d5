import type { Frame, Panorama } from '@rollstitch/core';
import { maskFrames, type MaskOptions } from '@rollstitch/features';
import { stitch, type StitchOptions } from '@rollstitch/warp';
import { pipe, type OperatorFunction } from 'rxjs';
import { trimBars } from './bars/trim-bars.ts';
import { matchFrames } from './match-frames.ts';
import type { ArrangeOptions, Method } from './method.ts';
import { findMethod } from './methods.ts';

/** Options of {@link makePanorama}: those of the method and those of `stitch`. */
export interface MakePanoramaOptions extends ArrangeOptions, StitchOptions, MaskOptions {
  /** A name from `METHODS`, or a method of your own. Default `auto`. */
  readonly method?: string | Method;
}

/**
 * The whole way from a sweep or a set of photos to one panorama: trim black bars, match, arrange, stitch.
 *
 * @example
 * readFrames('sweep.mp4').pipe(makePanorama({ projection: 'cylindrical' }), writePanorama('pano.jpg'));
 */
export function makePanorama({ method, ...options }: MakePanoramaOptions = {}): OperatorFunction<Frame, Panorama> {
  const chosen = findMethod(method);
  return pipe(
    maskFrames(options),
    trimBars(options),
    // The other methods fit each pair for themselves, so a known motion does not spare them the tracks.
    matchFrames(chosen.name === 'auto' ? options : { ...options, motion: undefined }),
    chosen.arrange(options),
    stitch(options),
  );
}
