// What a worker shows of the footage on its way through it.
import { signal, type Signal } from '@preact/signals';
import type { Clip } from '../job.ts';
import type { News, Shift } from '../results.ts';
import type { Caller } from './lane.ts';

const thumbnailsByClip = new WeakMap<Clip, Signal<ReadonlyMap<number, ImageBitmap>>>();

/** The best that there is to see until a clip has its first panorama. */
export const preview = signal<ImageBitmap | undefined>(undefined);

/** The scene's motion as far as it has been tracked, to plot until the camera's is known. */
export const shifts = signal<readonly Shift[]>([]);

/** Small pictures of some of a clip's frames, by index. */
export function thumbnailsOf(clip: Clip): Signal<ReadonlyMap<number, ImageBitmap>> {
  const thumbnails = thumbnailsByClip.get(clip) ?? signal(new Map());
  thumbnailsByClip.set(clip, thumbnails);
  return thumbnails;
}

/** Adds one to them. */
export function keepThumbnail(clip: Clip, index: number, thumbnail: ImageBitmap): void {
  const thumbnails = thumbnailsOf(clip);
  thumbnails.value = new Map(thumbnails.peek()).set(index, thumbnail);
}

/** A caller that also takes in what the worker shows. */
export function listening({ signal, onNews }: Required<Caller>, clip?: Clip): Caller {
  const hear = (news: News): void => {
    if ('preview' in news) preview.value = news.preview;
    if ('shifts' in news) shifts.value = [...shifts.value, ...news.shifts];
    if ('thumbnail' in news && clip) keepThumbnail(clip, news.index, news.thumbnail);
    onNews(news);
  };
  return { signal, onNews: hear };
}
