import { checkCameraOptions } from '@rollstitch/camera';
import { createStage, IDENTITY_WARP, RollstitchError } from '@rollstitch/core';
import type { AlignedPair, Field, Frame, HomographyMotion, Layout, PairMatcher } from '@rollstitch/core';
import { IDENTITY_MATRIX } from '@rollstitch/math';
import type { OperatorFunction } from 'rxjs';
import { layOut } from './canvas/lay-out.ts';
import { eachPanorama } from './each-panorama.ts';
import { ADVICE_ON_ALL, checkLayoutOptions, chooseParts, type LayoutOptions } from './options.ts';
import { groupPhotos, type PhotoGraph, refineLinks } from './photos/photo-graph.ts';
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
const RELAXATION = { rounds: 4, firstGate: 0.12, momentum: 0 };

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
  checkLayoutOptions(options);
  checkCameraOptions({ lens: options.lens });
  return createStage(async function* (input, signal) {
    const pairs: AlignedPair<HomographyMotion>[] = [];
    for await (const pair of input) pairs.push(pair);
    if (pairs.length === 0) return;
    const byIndex = new Map(pairs.flatMap(({ from, to }) => [from, to]).map((photo) => [photo.index, photo]));
    const photos = [...byIndex.values()].sort((a, b) => a.index - b.index);
    const groups = groupPhotos(photos, pairs);
    if (groups.length === 0) {
      throw new RollstitchError(
        'too-few-matches',
        `No two of these photos match: ${namesOf(photos, MOST_NAMES)}. Use photos with detail that overlap by a third or more.`,
      );
    }
    const chosen = chooseParts(groups, photos, options);
    warnOfLeftovers(photos, groups, chosen, options);
    yield* eachPanorama(chosen, (group) => layOutGroup(group, options, signal), options);
  });
}

async function layOutGroup(group: PhotoGraph, options: AlignPhotosOptions, signal: AbortSignal): Promise<Layout> {
  const { match, field, lens, exclude = [] } = options;
  const graph = match ? await refineLinks(group, match, signal) : group;
  const { views, links, findCanvas, focalPx } = placePhotos(graph, lens);
  const bent = absorbParallax(views, links, { ...RELAXATION, fit: field ? localFitOf(field) : smoothField });
  const drawn = bent.filter(({ frame }) => !exclude.includes(frame.index));
  return { ...layOut(await findCanvas(drawn, options, signal), drawn), ...(focalPx !== undefined && { focalPx }) };
}

function warnOfLeftovers(
  photos: readonly Frame[],
  groups: readonly PhotoGraph[],
  chosen: readonly PhotoGraph[],
  { all, onWarning }: LayoutOptions,
): void {
  const others = all ? [] : groups.filter((group) => !chosen.includes(group));
  if (others.length > 0) {
    const count = others.length === 1 ? 'another panorama' : `${others.length} other panoramas`;
    onWarning?.(`Left out as ${count}: ${others.map(({ frames }) => namesOf(frames)).join('; ')}. ${ADVICE_ON_ALL}`);
  }
  const grouped = new Set(groups.flatMap(({ frames }) => frames.map(({ index }) => index)));
  const strays = photos.filter(({ index }) => !grouped.has(index));
  if (strays.length > 0) onWarning?.(`Left out for matching no other photo: ${namesOf(strays)}.`);
}

function localFitOf(field: Field<HomographyMotion>): LocalFit {
  return (matches, size) => {
    const fit = field({ from: size, to: size, matches }, { homography: IDENTITY_MATRIX, warp: IDENTITY_WARP });
    return (fit.ok ? fit.motion.warp : IDENTITY_WARP).forward;
  };
}

function namesOf(photos: readonly Frame[], most = Infinity): string {
  const names = photos.slice(0, most).map(({ name }) => name);
  return names.join(', ') + (photos.length > most ? ` and ${photos.length - most} more` : '');
}
