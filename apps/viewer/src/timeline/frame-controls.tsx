import { EyeOff, Pin } from 'lucide-preact';
import type { JSX } from 'preact';
import type { Job } from '../job.ts';
import { nameOfFrame } from '../recipe/names.ts';
import { change, result } from '../state/session.ts';
import { isMasking, mode, pickedFrame, showsPickedFrame } from '../state/view.ts';

/** The picked frame's name, and the buttons that force it into the panorama or out of it. */
export function FrameControls({ job: { clip, settings } }: { job: Job }): JSX.Element | null {
  if (!result.value || mode.value === 'video' || isMasking.value) return null;
  if (!showsPickedFrame.value) {
    return <p class="frame-controls hint">Used in the panorama. Pick any frame to inspect it.</p>;
  }
  const index = pickedFrame.value;
  const { time } = clip.frames[index];
  const without = (indices: readonly number[]): number[] => indices.filter((other) => other !== index);
  const toggle = (list: 'pin' | 'exclude'): void => {
    const cleared = { pin: without(settings.pin), exclude: without(settings.exclude) };
    change(settings[list].includes(index) ? cleared : { ...cleared, [list]: [...cleared[list], index] });
  };
  return (
    <div class="frame-controls">
      <p>
        <strong>{nameOfFrame(clip, index)}</strong>
        {clip.kind === 'video' && ` ${time.toFixed(2)} s`}
        {result.value.panorama.usedFrames.includes(index) ? ' · used' : ' · not used'}
      </p>
      <button class="button" aria-pressed={settings.pin.includes(index)} onClick={() => toggle('pin')}>
        <Pin />
        Pin
      </button>
      <button class="button" aria-pressed={settings.exclude.includes(index)} onClick={() => toggle('exclude')}>
        <EyeOff />
        Leave out
      </button>
    </div>
  );
}
