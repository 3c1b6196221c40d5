import { createCollectingStage, IDENTITY_WARP, RollstitchError } from '@rollstitch/core';
import type { AlignedPair, Field, Frame, HomographyMotion, Layout, PairMatcher } from '@rollstitch/core';
import { IDENTITY_MATRIX } from '@rollstitch/math';
import type { OperatorFunction } from 'rxjs';
import { checkFrameChoice, checkLayoutOptions, type LayoutOptions, warnOfFlatCanvas } from './options.ts';
import { groupPhotos, refineLinks } from './photos/photo-graph.ts';
import { placePhotos } from './photos/place-photos.ts';
import { absorbParallax } from './views/parallax.ts';
import { type LocalFit, smoothField } from './views/smooth-field.ts';

/** Options of {@link alignPhotos}. */
export interface AlignPhotosOptions extends LayoutOptions {
  /** Matches two photos again, more densely and exactly, from their homography. */
  readonly match?: PairMatcher;
  /** Bends each photo to absorb parallax, as `apap()` does. Default: the stiff spline field of `alignSweep`. */
  readonly field?: Field<HomographyMotion>;
}

const MOST_NAMES = 8;
const RELAXATION = { rounds: 4, firstGate: 0.1, momentum: 0 };

/**
 * Lays out stills in any order and of any size: bundle adjustment with a global shutter, started from the focal
 * length that the files state, and then a local field for each. Photos of a flat scene from several places become a
 * planar mosaic. Those that match no other are left out with a warning.
 *
 * @example
 * readFrames('photos').pipe(
 *   matchPairs(akazeMatcher(), { pairs: 'all' }),
 *   estimateMotion(gsDisc()),
 *   alignPhotos({ match: cornerMatcher(), field: apap() }),
 *   stitch(),
 * );
 */
export function alignPhotos(options: AlignPhotosOptions = {}): OperatorFunction<AlignedPair<HomographyMotion>, Layout> {
  const { match, field, projection = 'auto', pin = [], exclude = [], onProgress, onWarning } = options;
  checkLayoutOptions(options);
  return createCollectingStage(async (pairs, signal) => {
    const byIndex = new Map(pairs.flatMap(({ from, to }) => [from, to]).map((photo) => [photo.index, photo]));
    const photos = [...byIndex.values()].sort((a, b) => a.index - b.index);
    onProgress?.({ step: 'aligning', done: 0, total: 1 });
    const groups = groupPhotos(photos, pairs);
    const group = groups.find((graph) => graph.photos.some(({ index }) => pin.includes(index))) ?? groups.at(0);
    if (!group) {
      throw new RollstitchError(
        'too-few-matches',
        `No two of these photos match: ${namesOf(photos)}. Use photos with detail that overlap by a third or more.`,
      );
    }
    checkFrameChoice(options, photos, group.photos);
    const strays = photos.filter((photo) => !group.photos.includes(photo));
    if (strays.length > 0) onWarning?.(`Left out for matching no photo of the panorama: ${namesOf(strays, Infinity)}.`);

    const placed = placePhotos(match ? await refineLinks(group, match, signal) : group);
    if (placed.camera === 'travels') warnOfFlatCanvas(options, photos[0]);
    const views = absorbParallax(placed.views, placed.links, {
      ...RELAXATION,
      fit: field ? localFitOf(field) : smoothField,
    });
    onProgress?.({ step: 'aligning', done: 1, total: 1 });
    return placed.layOut(
      views.filter(({ frame }) => !exclude.includes(frame.index)),
      projection,
      signal,
    );
  });
}

function localFitOf(field: Field<HomographyMotion>): LocalFit {
  return (matches, size) => {
    const fit = field({ from: size, to: size, matches }, { homography: IDENTITY_MATRIX, warp: IDENTITY_WARP });
    return (fit.ok ? fit.motion.warp : IDENTITY_WARP).forward;
  };
}

function namesOf(photos: readonly Frame[], most = MOST_NAMES): string {
  const names = photos.slice(0, most).map(({ name }) => name);
  return names.join(', ') + (photos.length > most ? ` and ${photos.length - most} more` : '');
}
