// What is worked out about a result once someone looks at it.
import { computed } from '@preact/signals';
import { Cache } from '../cache.ts';
import { amend, FRESH_PANORAMA, keyOf } from '../job.ts';
import type { Offer, Ranking } from '../results.ts';
import type { TrackedJob } from '../worker/tracks.ts';
import { LANES, type Caller } from './lane.ts';
import { pacedResource, resource } from './resource.ts';
import { finalResult, jobOf, result, type Result } from './session.ts';
import { hasOtherPanoramas } from './shortfall.ts';
import { stitchedOf, studyOf } from './stages.ts';
import { chosenSeam, compared, mode, pickedFrame, rival, seams, tool } from './view.ts';

const offerings = new Cache<Offer[]>(1);
const rankings = new Cache<Ranking>(2);

/** The picked frame, before and after. */
export const frameDetail = pacedResource('drawing the frame', pickedFrame, (follow) => {
  if (mode.value !== 'frame' || !finalResult.value) return undefined;
  const request = { ...jobOf(finalResult.value), index: follow() };
  return (caller) => LANES.stitching.call('inspectFrame', request, caller);
});

/** Stays the same while only the crop changes. */
const wholeKey = computed(() => {
  const isWanted = mode.value === 'panorama' && tool.value === 'crop';
  const made = result.value;
  return isWanted && made && keyOf(jobOf(made, { crop: false }), 'stitch');
});

/** The uncropped panorama, on which the crop is chosen. */
export const wholePanorama = resource('blending', () => {
  const made = result.peek();
  if (!wholeKey.value || !made) return undefined;
  return (caller) => stitchedOf({ ...jobOf(made, { crop: false }), withPreview: false }, caller);
});

const offersKey = computed(() => {
  const made = result.value;
  return made?.settings.method === 'auto' && hasOtherPanoramas(made) && keyOf(made, 'analyze');
});

/** The panoramas that the input holds, where it holds several. */
export const offers = resource('aligning', () => {
  const [key, made] = [offersKey.value, result.peek()];
  if (!key || !made) return undefined;
  const request = jobOf(made, { ...FRESH_PANORAMA, projection: 'auto' });
  return (caller) => offerings.get(key, () => LANES.aside.call('listPanoramas', request, caller));
});

const shownComparison = computed(() => mode.value === 'compare' && compared.value);

/** The same panorama by the rival method. */
export const rivalPanorama = resource('aligning', () => {
  const [made, method] = [finalResult.value, rival.value];
  if (shownComparison.value !== 'panoramas' || !made) return undefined;
  return async (caller) => {
    const request = { ...(await rivalJob(made, method, caller)), withPreview: false };
    return { method, panorama: await stitchedOf(request, caller) };
  };
});

/** The two methods at the chosen seam. */
export const seamDuel = resource('scoring', () => {
  const [made, method, all, wanted] = [finalResult.value, rival.value, seams.value, chosenSeam.value];
  if (shownComparison.value !== 'seam' || !made || all.length === 0) return undefined;
  const chosen = all.filter(({ from, to }) => from === wanted?.from && to === wanted.to);
  return async (caller) => {
    const request = {
      own: jobOf(made),
      rival: await rivalJob(made, method, caller),
      seams: chosen.length > 0 ? chosen : all,
    };
    return { method, ...(await LANES.stitching.call('duel', request, caller)) };
  };
});

/** The scores of every method. */
export const ranking = resource('scoring', () => {
  const made = finalResult.value;
  if (shownComparison.value !== 'table' || !made) return undefined;
  // Any method but `auto` has matches, also where there is a motion file.
  const [matched, drawn] = [amend(made, { method: 'rs' }), rankedPhotos(made)];
  const rank = async (caller: Caller): Promise<Ranking> =>
    LANES.aside.call('rank', { ...(await studyOf(matched, caller)), drawn }, caller);
  return (caller) => rankings.get(keyOf(matched, 'analyze') + String(drawn), () => rank(caller));
});

/** Of a set of photos, methods are ranked on those of the panorama. Undefined for frames, and where that is all. */
export function rankedPhotos({ clip, tracks, panorama: { placedFrames } }: Result): readonly number[] | undefined {
  return tracks.isSequence || placedFrames.length === clip.frames.length ? undefined : placedFrames;
}

/** The rival draws the same frames on the same kind of canvas, so that only the alignment differs. */
async function rivalJob(made: Result, method: string, caller: Caller): Promise<TrackedJob> {
  const { projection, placedFrames } = made.panorama;
  const same = amend(made, { method, projection: projection.kind, crop: made.settings.crop !== false });
  return { ...(await studyOf(same, caller)), drawn: placedFrames };
}
