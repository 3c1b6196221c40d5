// The clip that is open, its settings and its panorama. Work that fails or is cancelled falls back on the last result.
import { batch, computed, signal } from '@preact/signals';
import type { RgbaPicture } from '@rollstitch/core';
import { amend, defaultJob, type Job, type Settings, type Source } from '../job.ts';
import type { News, Stitched } from '../results.ts';
import type { MethodInfo } from '../worker/footage.ts';
import type { TrackedJob } from '../worker/tracks.ts';
import { Activity } from './activity.ts';
import { LANES, type Caller } from './lane.ts';
import { notice, showError } from './notices.ts';
import { stitchedOf, trackedOf } from './stages.ts';

/** A panorama and the job that made it. */
export interface Result extends TrackedJob {
  readonly panorama: Stitched;
}

const lastResult = signal<Result | undefined>(undefined);
const thumbnailsByClip = signal<ReadonlyMap<number, ReadonlyMap<number, RgbaPicture>>>(new Map());
let clipCount = 0;

/** Reading a source's headers. What is open stays until that has succeeded. */
export const opening = new Activity();

/** Making the panorama. */
export const stitching = new Activity();

/** The methods to choose from, known once a clip is open. */
export const methods = signal<readonly MethodInfo[]>([]);

/** What the controls show: the job that is running, or else the one that made the result. */
export const job = signal<Job | undefined>(undefined);

/** The open clip's latest panorama. */
export const result = computed(() => (lastResult.value?.clip === job.value?.clip ? lastResult.value : undefined));

/** The best that there is to see until a clip has its first panorama. */
export const preview = signal<ImageBitmap | undefined>(undefined);

/** Small pictures of some of the open clip's frames, by index. */
export const thumbnails = computed(() => job.value && thumbnailsByClip.value.get(job.value.clip.id));

/** Opens the files that `find` gives, if any, and makes their panorama. */
export function open(find: (caller: Caller) => Source | undefined | Promise<Source | undefined>): void {
  notice.value = undefined;
  if (!job.value) preview.value = undefined;
  const work = async (activity: Required<Caller>): Promise<void> => {
    const caller = listening(activity);
    const source = await find(caller);
    if (!source) return;
    const clip = await LANES.opening.call('openClip', { ...source, id: ++clipCount }, caller);
    methods.value = await LANES.opening.call('listMethods', undefined, caller);
    preview.value = undefined;
    run(defaultJob(clip));
  };
  opening.start('opening', work, showError);
}

/** Opens a clip of the simulator's. */
export function openSample(): void {
  open((caller) => LANES.opening.call('renderSample', undefined, caller));
}

/** Changes settings, and repeats the stages that depend on them. */
export function change(changes: Partial<Settings>): void {
  if (job.value) run(amend(job.value, changes));
}

/** Stops opening and stitching. */
export function cancel(): void {
  batch(() => {
    opening.cancel();
    stitching.cancel();
    fallBack();
  });
}

/** A result's job, or one like it, for a worker. The pixels stay behind. */
export function jobOf(made: Result, changes: Partial<Settings> = {}): TrackedJob {
  return { ...amend(made, changes), tracks: made.tracks };
}

function run(next: Job): void {
  const work = async (activity: Required<Caller>): Promise<void> => {
    const caller = listening(activity, next.clip.id);
    const tracked = await trackedOf(next, caller);
    const panorama = await stitchedOf({ ...tracked, withPreview: !result.value }, caller);
    caller.signal.throwIfAborted();
    batch(() => {
      lastResult.value = { ...tracked, panorama };
      thumbnailsByClip.value = new Map([...thumbnailsByClip.value].filter(([id]) => id === next.clip.id));
    });
  };
  batch(() => {
    notice.value = undefined;
    job.value = next;
    stitching.start('reading', work, (error) => {
      showError(error);
      fallBack();
    });
  });
}

/** With no result to go back to, the clip stays open: another trim or method may yet succeed. */
function fallBack(): void {
  if (lastResult.value) job.value = { clip: lastResult.value.clip, settings: lastResult.value.settings };
}

/** A caller that also takes in the worker's pictures. */
function listening({ signal, onNews }: Required<Caller>, clipId?: number): Caller {
  const hear = (news: News): void => {
    if ('preview' in news) preview.value = news.preview;
    if ('thumbnail' in news && clipId !== undefined) {
      const known = new Map(thumbnailsByClip.value.get(clipId)).set(news.index, news.thumbnail);
      thumbnailsByClip.value = new Map(thumbnailsByClip.value).set(clipId, known);
    }
    onNews(news);
  };
  return { signal, onNews: hear };
}
