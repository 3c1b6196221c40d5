import { computed } from '@preact/signals';
import type { ImageFormat } from '@rollstitch/io/browser';
import { outputName } from '../recipe/names.ts';
import type { Encoded } from '../results.ts';
import { Activity } from './activity.ts';
import { LANES, type Caller } from './lane.ts';
import { inViewerWords, notice, showError } from './notices.ts';
import { job, methods, result } from './session.ts';

/** Long enough for a browser to ask where the file should go. */
const LINK_MILLISECONDS = 600_000;

/** Encoding a file. */
export const saving = new Activity();

/** Why the open clip cannot be saved as a rectified video. Undefined if it can. */
export const videoObstacle = computed(() => {
  const { clip, settings } = job.value ?? {};
  if (clip?.kind !== 'video' && !result.value?.tracks.isSequence) return 'Photos are not frames of a video';
  const method = methods.value.find(({ name }) => name === settings?.method);
  return method?.rectifies ? undefined : `${settings?.method} cannot rectify`;
});

/** Saves the panorama that is shown, at full size. */
export function savePanorama(format: ImageFormat): void {
  if (!result.value) return;
  const { clip, panorama } = result.value;
  const request = { picture: panorama.pyramid[0], projection: panorama.projection, format };
  save(outputName(clip, format), (caller) => LANES.saving.call('encodeStitched', request, caller));
}

/** Saves the trimmed clip, rectified. */
export function saveVideo(): void {
  const request = job.value;
  if (request) save(outputName(request.clip, 'mp4'), (caller) => LANES.saving.call('encodeRectified', request, caller));
}

/** Hands a file to the browser's downloads. */
export function download(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), LINK_MILLISECONDS);
}

function save(name: string, encode: (caller: Caller) => Promise<Encoded>): void {
  const work = async (caller: Caller): Promise<void> => {
    const { blob, warnings } = await encode(caller);
    download(blob, name);
    if (warnings.length > 0) notice.value = { kind: 'warning', text: warnings.map(inViewerWords).join(' ') };
  };
  saving.start('saving', work, showError);
}
