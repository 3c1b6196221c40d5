import { computed, signal } from '@preact/signals';
import { formatOf, type Job } from '../job.ts';
import { drawMask } from '../mask.ts';
import { outputName } from '../recipe/names.ts';
import type { Encoded } from '../results.ts';
import { Activity } from './activity.ts';
import { chooseFile, removeIfEmpty } from './disk.ts';
import { Lane, type Caller } from './lane.ts';
import { inViewerWords, notice, showError } from './notices.ts';
import { isSequence, job, jobOf, methods, result, study } from './session.ts';

/** A file that is being made. */
export interface Save {
  readonly name: string;
  readonly activity: Activity;
}

/** Long enough for a browser to ask where the file should go. */
const LINK_MILLISECONDS = 600_000;

const started = signal<readonly Save[]>([]);

/** The files that are being made. Each has a worker of its own, so that none stops or waits for another. */
export const saves = computed(() => started.value.filter(({ activity }) => activity.progress.value));

/** Why the open clip cannot be made a corrected video. Undefined if it can. */
export const videoObstacle = computed(() => {
  if (!isSequence.value) return 'Photos are not frames of a video';
  const name = job.value?.settings.method;
  return methods.value.find((method) => method.name === name)?.rectifies ? undefined : `${name} cannot rectify`;
});

/** Saves the panorama that is shown, in the chosen format and size. */
export function savePanorama({ clip, settings }: Job): void {
  if (!result.value) return;
  const { pyramid, projection, sources } = result.value.panorama;
  const request = { picture: pyramid[0], projection, sources, format: formatOf(settings), maxSide: settings.maxSide };
  save(outputName(clip, request.format), (lane, caller) => lane.call('encodeStitched', request, caller));
}

/** Saves the painted mask as `--mask` takes it. */
export function saveMask({ clip, settings }: Job): void {
  const drawn = drawMask(clip, settings.mask).canvas.convertToBlob();
  drawn.then((blob) => download(blob, outputName(clip, 'mask')), showError);
}

/** Saves the trimmed clip, corrected. Where the browser lets the user choose a file, it is written as it is drawn. */
export async function saveVideo({ clip, settings }: Job): Promise<void> {
  if (!study.value) return;
  const [name, request] = [outputName(clip, 'video'), jobOf(study.value, settings)];
  const destination = await chooseFile(name);
  if (destination === 'declined') return;
  save(destination?.name ?? name, (lane, caller) =>
    lane.call('encodeRectified', { ...request, destination }, caller).catch(async (error: unknown) => {
      lane.close();
      await removeIfEmpty(destination);
      throw error;
    }),
  );
}

/** Saves the camera's motion as `--motion` takes it. */
export function saveMotion(): void {
  const request = study.value;
  if (request) save(outputName(request.clip, 'motion'), (lane, caller) => lane.call('encodeMotion', request, caller));
}

/** Hands a file to the browser's downloads. */
export function download(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), LINK_MILLISECONDS);
}

function save(name: string, encode: (lane: Lane, caller: Caller) => Promise<Encoded>): void {
  const [lane, activity] = [new Lane(), new Activity()];
  const work = async (caller: Caller): Promise<void> => {
    const { blob, warnings } = await encode(lane, caller).finally(() => lane.close());
    if (blob) download(blob, name);
    if (warnings.length > 0) notice.value = { kind: 'warning', text: warnings.map(inViewerWords).join(' ') };
  };
  activity.start('saving', work, showError);
  started.value = [...saves.value, { name, activity }];
}
