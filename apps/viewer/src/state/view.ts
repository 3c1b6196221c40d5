// What the user is looking at. None of it changes the panorama.
import { batch, computed, effect, signal } from '@preact/signals';
import { clamp } from '@rollstitch/core';
import { analysis } from './analysis.ts';
import { job, methods, result } from './session.ts';

/** The ways to look at a result. */
export type Mode = 'panorama' | 'around' | 'compare' | 'frame';

const chosenMode = signal<Mode>('panorama');
const chosenFrame = signal<number | undefined>(undefined);
const chosenRival = signal('gs-disc');
const clipId = computed(() => job.value?.clip.id);

/** Only a cylinder or a sphere has an inside. */
export const canLookAround = computed(() => 'horizonY' in (result.value?.panorama.projection ?? {}));

/** The way that the result is shown. */
export const mode = computed(() =>
  chosenMode.value === 'around' && !canLookAround.value ? 'panorama' : chosenMode.value,
);

/** Whether what is shown depends on the picked frame. */
export const showsPickedFrame = computed(() => mode.value === 'frame' || mode.value === 'compare');

/** The index of the frame that is picked. Until the user picks one, it is the most distorted of the middle third. */
export const pickedFrame = computed(() => {
  const { first = 0, last = 0 } = (result.value ?? job.value)?.settings ?? {};
  const middle = Math.floor((first + last) / 2);
  const telling = analysis.outcome.value.value?.frames
    .filter(({ index, weak }) => !weak && Math.abs(index - middle) <= (last - first) / 6)
    .sort((a, b) => b.distortionPx - a.distortionPx)
    .at(0);
  return clamp(chosenFrame.value ?? telling?.index ?? middle, first, last);
});

/** The method that the result's is compared with, which is never the same one. */
export const rival = computed(() => {
  const names = [chosenRival.value, ...methods.value.map(({ name }) => name)];
  return names.find((name) => name !== result.value?.settings.method) ?? chosenRival.value;
});

/** How two pictures share the stage. */
export const split = signal<'wipe' | 'side'>('wipe');

/** What is compared of two methods. */
export const compared = signal<'panoramas' | 'overlays'>('panoramas');

/** Whether a frame's matches are drawn over it. */
export const showsMatches = signal(false);

/** Whether a frame's warp mesh is drawn over it. */
export const showsMesh = signal(true);

/** Switches to another way of looking. */
export function show(next: Mode): void {
  chosenMode.value = next;
}

/** Picks the method to compare with. */
export function compareWith(method: string): void {
  chosenRival.value = method;
}

/** Picks a frame and shows it, unless methods are being compared on it. */
export function pickFrame(index: number): void {
  batch(() => {
    chosenFrame.value = index;
    if (mode.value !== 'compare') show('frame');
  });
}

effect(() => {
  if (clipId.value === undefined) return;
  chosenFrame.value = undefined;
  show('panorama');
});
