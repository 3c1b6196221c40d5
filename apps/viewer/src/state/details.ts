// What is worked out about a result once someone looks at it.
import { computed } from '@preact/signals';
import { amend, type Settings } from '../job.ts';
import type { Score } from '../results.ts';
import type { TrackedJob } from '../worker/tracks.ts';
import { LANES } from './lane.ts';
import { resource, type Resource } from './resource.ts';
import { result, type Result } from './session.ts';
import { stitchedOf } from './stages.ts';
import { mode, pickedFrame, rival } from './view.ts';

const tracks = computed(() => result.value?.tracks);
const readoutRatio = computed(() => result.value?.settings.readoutRatio);
const comparedResult = computed(() => (mode.value === 'compare' ? result.value : undefined));

/** The camera's motion. It depends on the tracks and the readout alone. */
export const analysis = resource('analyzing', () => {
  const [current, given] = [result.peek(), readoutRatio.value];
  if (!tracks.value?.isSequence || !current) return undefined;
  return (caller) => LANES.analyzing.call('analyze', jobOf(current, { readoutRatio: given }), caller);
});

/** The picked frame, before and after. */
export const frameDetail = resource('drawing the frame', () => {
  if (mode.value !== 'frame' || !result.value) return undefined;
  const request = { ...jobOf(result.value), index: pickedFrame.value };
  return (caller) => LANES.stitching.call('inspectFrame', request, caller);
});

/** The same panorama by the rival method. */
export const rivalPanorama = resource('aligning', () => {
  if (!comparedResult.value) return undefined;
  const request = { ...jobOf(comparedResult.value, { method: rival.value }), withPreview: false };
  return async (caller) => ({ method: request.settings.method, panorama: await stitchedOf(request, caller) });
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

/** Leaves the pixels behind, which a worker would be sent a copy of. */
function jobOf(from: Result, changes: Partial<Settings> = {}): TrackedJob {
  return { ...amend(from, changes), tracks: from.tracks };
}
