// What is worked out about a result once someone looks at it.
import { computed } from '@preact/signals';
import type { Score } from '../results.ts';
import { flatStretch } from '../stretch.ts';
import { LANES } from './lane.ts';
import { resource, type Resource } from './resource.ts';
import { job, jobOf, result } from './session.ts';
import { stitchedOf } from './stages.ts';
import { mode, pickedFrame, rival } from './view.ts';

/** Undefined while a new result is being made, which must not wait behind a comparison of the old one. */
const comparedResult = computed(() =>
  mode.value === 'compare' && result.value?.settings === job.value?.settings ? result.value : undefined,
);

/** The picked frame, before and after. */
export const frameDetail = resource('drawing the frame', () => {
  if (mode.value !== 'frame' || !result.value) return undefined;
  const request = { ...jobOf(result.value), index: pickedFrame.value };
  return (caller) => LANES.stitching.call('inspectFrame', request, caller);
});

const flatPart = computed(() => comparedResult.value && flatStretch(comparedResult.value.panorama, pickedFrame.value));
// Numbers, unlike the stretch itself, stay the same value while the picked frame moves within it.
const partFirst = computed(() => flatPart.value?.first);
const partLast = computed(() => flatPart.value?.last);

/** The same panorama by the rival method. Of a sweep too wide for its plane, it draws the part at the picked frame. */
export const rivalPanorama = resource('aligning', () => {
  if (!comparedResult.value) return undefined;
  const [method, first, last] = [rival.value, partFirst.value, partLast.value];
  const part = first === undefined || last === undefined ? undefined : { first, last };
  const request = { ...jobOf(comparedResult.value, { method }), part, withPreview: false };
  return async (caller) => ({ method, part, panorama: await stitchedOf(request, caller) });
});

/** How well the result's method aligns the picked frame. */
export const ownScore = scoreOf(() => comparedResult.value?.settings.method);

/** How well the rival does. */
export const rivalScore = scoreOf(() => rival.value);

function scoreOf(methodOf: () => string | undefined): Resource<Score & { readonly method: string }> {
  return resource('scoring', () => {
    const method = methodOf();
    if (!comparedResult.value || !method) return undefined;
    const request = { ...jobOf(comparedResult.value, { method }), index: pickedFrame.value };
    return async (caller) => ({ ...(await LANES.stitching.call('scoreFrame', request, caller)), method });
  });
}
