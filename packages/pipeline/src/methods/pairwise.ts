import { RollstitchError, type AlignedPair, type FramePair, type RectifyingMotion } from '@rollstitch/core';
import { concatenate } from '@rollstitch/multiview';
import { correctPairs } from '@rollstitch/solver';
import { map, pipe, tap, type OperatorFunction } from 'rxjs';
import { framesOrPhotos } from '../frames-or-photos.ts';
import type { ArrangeOptions, Method, MethodOptions } from '../method.ts';

/** A method that fits each pair alone, with a rolling shutter. */
export interface RectifyingPairs extends Pick<Method, 'name' | 'summary' | 'correct'> {
  readonly align: (options: MethodOptions) => OperatorFunction<FramePair, AlignedPair<RectifyingMotion>>;
}

/** Makes a method of a way to align pairs. Its panorama concatenates them. */
export function aligning({ name, summary, align }: Pick<Method, 'name' | 'summary' | 'align'>): Method {
  return {
    name,
    summary,
    align,
    arrange: (options) => {
      if (options.rectify) throw cannot(name, 'rectify', 'rectify', 'auto, rs-apap or another with a rolling shutter');
      return pipe(align(options), concatenate({ ...concatenation(options), rectify: false }));
    },
  };
}

/** The same with a rolling shutter. Unless it has a `correct` of its own, each frame is rectified by its pair. */
export function rectifying({ name, summary, align, correct }: RectifyingPairs): Method {
  return {
    name,
    summary,
    align,
    arrange: (options) => {
      const frames = pipe(align(options), concatenate({ ...concatenation(options), rectify: options.rectify ?? true }));
      if (options.readoutRatio !== undefined) return frames;
      // The camera's speed during a frame is taken from its motion between frames, of which photos tell nothing.
      const photos = pipe(
        align({ ...options, readoutRatio: 0 }),
        concatenate({ ...concatenation(options), rectify: false }),
        map((layout) => ({ ...layout, readout: undefined })),
        tap(({ placements: [{ frame }] }) =>
          options.onWarning?.(
            `The pictures of ${frame.footage.name} are too far apart for ${name} to tell their rolling shutter, so it is left in. ` +
              'If they are consecutive frames, give `readoutRatio`. For photos auto or apap align better.',
          ),
        ),
      );
      return framesOrPhotos(frames, photos);
    },
    correct: (options) => {
      if (options.stabilize || options.lock) throw cannot(name, 'stabilise', 'stabilize', 'auto');
      return correct?.(options) ?? pipe(align(options), correctPairs(options));
    },
  };
}

function concatenation(options: ArrangeOptions): ArrangeOptions & { straighten: boolean } {
  const { projection = 'auto', literal, motion } = options;
  const lens = options.lens ?? (motion?.lens.source === 'assumed' ? undefined : motion?.lens);
  return { ...options, projection, lens, straighten: !literal };
}

function cannot(name: string, task: string, option: string, able: string): RollstitchError {
  const message = `The method ${name} cannot ${task}. Leave out \`${option}\`, or use a method that can: ${able}.`;
  return new RollstitchError('invalid-option', message);
}
