// What the user is looking at. None of it changes a result.
import { batch, computed, effect, signal, untracked } from '@preact/signals';
import { clamp } from '@rollstitch/core';
import { seamsOf, type Seam } from '../seams.ts';
import { analysis, clip, isSequence, job, methods, needPanorama, result } from './session.ts';

/** The ways to look at a clip. */
export type Mode = 'video' | 'panorama' | 'compare' | 'frame';

/** What is being done with the panorama. */
export type Tool = 'explore' | 'around' | 'level' | 'crop' | 'seams';

const chosenFrame = signal<number | undefined>(undefined);
const chosenRival = signal('gs-disc');

/** The way that the clip is shown. */
export const mode = signal<Mode>('panorama');

/** The tool of the mode `panorama`. */
export const tool = signal<Tool>('explore');

/** Whether the video is running. */
export const isPlaying = signal(false);

/** Whether what is shown depends on the picked frame. */
export const showsPickedFrame = computed(() => mode.value !== 'panorama' || tool.value === 'seams');

/** The most distorted frame of the middle third. */
const tellingFrame = computed(() => {
  const frames = analysis.value?.frames ?? [];
  const middleThird = frames.slice(frames.length / 3, Math.ceil((2 * frames.length) / 3));
  return middleThird.filter(({ weak }) => !weak).sort((a, b) => b.distortionPx - a.distortionPx)[0]?.index;
});

/** The index of the frame that is picked. Until the user picks one, it is one that shows much. */
export const pickedFrame = computed(() => {
  const { first = 0, last = 0 } = job.value?.settings ?? {};
  const telling = mode.value === 'video' ? first : (tellingFrame.value ?? Math.floor((first + last) / 2));
  const used = mode.value === 'panorama' || !analysis.value ? result.value?.panorama.usedFrames : undefined;
  return clamp(chosenFrame.value ?? used?.[used.length >> 1] ?? telling, first, last);
});

/** The method that the result's is compared with, which is never the same one. */
export const rival = computed(() => {
  const names = [chosenRival.value, ...methods.value.map(({ name }) => name)];
  return names.find((name) => name !== result.value?.settings.method) ?? chosenRival.value;
});

/** The pairs of frames that meet in the panorama. */
export const seams = computed(() => {
  const map = result.value?.panorama.frameMap;
  return map ? seamsOf(map) : [];
});

/** How two pictures share the stage. */
export const split = signal<'wipe' | 'side'>('wipe');

/** What is compared of two methods. */
export const compared = signal<'panoramas' | 'seam' | 'table'>('panoramas');

/** The seam at which they are compared. Until the user chooses one, it is that where they differ most. */
export const chosenSeam = signal<Seam | undefined>(undefined);

/** Whether the mask is being painted, in place of any view. */
export const isMasking = signal(false);

/** Whether a frame's matches are drawn over it. */
export const showsMatches = signal(false);

/** Whether a frame's warp mesh is drawn over it. */
export const showsMesh = signal(true);

/** Whether what the corrected video keeps is outlined on the frame as taken. */
export const showsCrop = signal(false);

/** Picks the method to compare with. */
export function compareWith(method: string): void {
  chosenRival.value = method;
}

/** Moves to a frame and changes nothing else. */
export function reachFrame(index: number): void {
  chosenFrame.value = index;
}

/** Picks a frame, and goes to a view that shows it. */
export function pickFrame(index: number): void {
  batch(() => {
    isPlaying.value = false;
    reachFrame(index);
    const gapTo = ({ from, to }: Seam): number => Math.abs((from + to) / 2 - index);
    if (mode.value === 'compare') chosenSeam.value = seams.value.toSorted((a, b) => gapTo(a) - gapTo(b))[0];
    if (!showsPickedFrame.value && !isMasking.value) mode.value = !result.value && isSequence.value ? 'video' : 'frame';
  });
}

// A new clip starts afresh, but one who is working on videos stays with them.
effect(() => {
  const kind = clip.value?.kind;
  untracked(() => {
    [chosenFrame.value, isPlaying.value, tool.value] = [undefined, false, 'explore'];
    [chosenSeam.value, isMasking.value] = [undefined, false];
    if (mode.value !== 'video' || kind !== 'video') mode.value = 'panorama';
  });
});

effect(() => {
  const isVideo = mode.value === 'video';
  untracked(() => {
    isPlaying.value &&= isVideo;
    needPanorama(!isVideo);
  });
});
