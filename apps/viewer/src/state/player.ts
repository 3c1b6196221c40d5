// The pictures of single frames: the video's, the one under a trim handle, and the filmstrip's.
import { computed, signal } from '@preact/signals';
import { clamp } from '@rollstitch/core';
import { keyOf, type Clip, type Job } from '../job.ts';
import type { Still } from '../results.ts';
import { THUMBNAIL_PX, thumbnailStride } from '../thumbnail-plan.ts';
import type { Finish } from '../worker/correct.ts';
import { keepThumbnail, thumbnailsOf } from './glimpses.ts';
import { LANES, type Caller } from './lane.ts';
import { pacedResource, resource } from './resource.ts';
import { clip, job, jobOf, making, study } from './session.ts';
import { isMasking, isPlaying, mode, pickedFrame, reachFrame } from './view.ts';

/** A computer that cannot keep time skips up to this many frames in a row, and beyond that plays more slowly. */
const MOST_SKIPPED = 1;

/** The step that the player tells while its pictures flow. */
export const PLAYING = 'playing';

type Draw = (index: number, finish: Finish, caller: Caller) => Promise<Still>;

/** The frame that the player shows. */
export const still = signal<(Still & { readonly clip: Clip }) | undefined>(undefined);

/** The index of a frame to show for a moment, over whatever view is open. */
export const peekedFrame = signal<number | undefined>(undefined);

/** Changes only with the settings that the video depends on. */
const videoKey = computed(() => mode.value === 'video' && !isMasking.value && job.value && keyOf(job.value, 'correct'));

/** Keeps {@link still} on the picked frame, or running. */
export const playback = pacedResource('drawing the frame', pickedFrame, (follow) => {
  const current = job.peek();
  if (!videoKey.value || !current) return undefined;
  const draw = drawerOf(current);
  if (isPlaying.value) return (caller) => play(current, draw, caller);
  const index = follow();
  return async (caller) => present(current.clip, await draw(index, 'exact', caller));
});

const bareFrame = computed(() => peekedFrame.value ?? (isMasking.value ? pickedFrame.value : undefined));

/** The picture of {@link peekedFrame}, or that on which the mask is painted. */
export const peek = pacedResource('reading', bareFrame, (follow) => {
  const [open, index] = [clip.value, follow()];
  if (!open || index === undefined) return undefined;
  return (caller) => LANES.opening.call('drawTaken', { clip: open, index, sidePx: screenSidePx() }, caller);
});

const isIdle = computed(() => !making.progress.value && !isPlaying.value && peekedFrame.value === undefined);

// Tracking gives thumbnails for nothing. Those that it did not reach are decoded when nothing else needs the cores.
resource('reading', () => {
  const open = clip.value;
  if (!open || !isIdle.value) return undefined;
  return async (caller) => {
    for (let index = 0; index < open.frames.length; index += thumbnailStride(open.frames.length)) {
      if (thumbnailsOf(open).peek().has(index)) continue;
      const { before } = await LANES.opening.call('drawTaken', { clip: open, index, sidePx: THUMBNAIL_PX }, caller);
      keepThumbnail(open, index, before);
    }
  };
});

/** Until the clip is analysed, there is only the frame as taken. */
function drawerOf(current: Job): Draw {
  const tracked = study.value && jobOf(study.value, current.settings);
  const sidePx = screenSidePx();
  return (index, finish, caller) =>
    tracked
      ? LANES.playing.call('drawStill', { ...tracked, index, sidePx, finish }, caller)
      : LANES.playing.call('drawTaken', { clip: current.clip, index, sidePx }, caller);
}

/** Plays the trim round and round. Each frame is drawn while the one before is on show. */
async function play({ clip, settings: { first, last } }: Job, draw: Draw, caller: Caller): Promise<void> {
  const millisecondsAt = (index: number): number => 1000 * clip.frames[index].time;
  let index = pickedFrame.peek() === last ? first : pickedFrame.peek();
  let due = 0;
  for (;;) {
    const drawn = await draw(index, 'quick', { signal: caller.signal });
    await new Promise((resolve) => setTimeout(resolve, due - performance.now()));
    caller.signal.throwIfAborted();
    present(clip, drawn);
    reachFrame(index);
    caller.onNews?.({ progress: { step: PLAYING, done: 0, total: 1 } });

    const period = 1000 * clip.framePeriod;
    const now = performance.now();
    const skipped = clamp(Math.floor((now - due) / period), 0, due ? MOST_SKIPPED : 0);
    const next = index === last ? first : Math.min(last, index + 1 + skipped);
    const gap = next > index ? millisecondsAt(next) - millisecondsAt(index) : period;
    due = Math.max(due, now - (skipped + 1) * period) + gap;
    index = next;
  }
}

function present(shown: Clip, drawn: Still): void {
  const old = still.peek();
  still.value = { ...drawn, clip: shown };
  // Left to the garbage collector, they would pile up by hundreds of megabytes a second.
  old?.before.close();
  old?.after?.close();
}

function screenSidePx(): number {
  return Math.ceil(devicePixelRatio * Math.max(innerWidth, innerHeight));
}
