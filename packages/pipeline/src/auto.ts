import type { AlignedPair } from '@rollstitch/core';
import { checkRange } from '@rollstitch/core/internal';
import { cornerMatcher, pooledDenseFlow } from '@rollstitch/features';
import { alignFrames, fitParallax } from '@rollstitch/field';
import { fitTrajectory, stabilize } from '@rollstitch/solver';
import { identity, pipe } from 'rxjs';
import { autoArrange } from './auto-arrange.ts';
import { framesOrPhotos } from './frames-or-photos.ts';
import type { Method } from './method.ts';
import { alignPhotoPairs } from './photo-pairs.ts';

/** The default method: the best that rollstitch has for each job. */
export const AUTO: Method = {
  name: 'auto',
  summary: 'one trajectory for the whole clip, the readout found from the footage, and a field for parallax',
  align: (options) =>
    framesOrPhotos<AlignedPair>(pipe(fitTrajectory(options), alignFrames()), alignPhotoPairs(options)),
  arrange: autoArrange,
  correct: ({ stabilize: strength = 0, lock, maxZoom, border = 'fill', ...options }) => {
    checkRange('stabilize', strength, 0, 1);
    const how = lock ? { lock, match: cornerMatcher() } : { strength };
    return pipe(
      fitTrajectory(options),
      fitParallax({ flow: pooledDenseFlow }),
      lock || strength > 0
        ? stabilize({ ...how, maxZoom, fillBorders: border === 'fill', onWarning: options.onWarning })
        : identity,
    );
  },
};
