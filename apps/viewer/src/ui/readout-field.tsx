import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Job } from '../job.ts';
import { framePeriodMs, parseReadout } from '../readout-text.ts';
import { change } from '../state/session.ts';

/** The readout ratio as people type it. Left empty, it is found from the footage. */
export function ReadoutField({ job: { clip, settings } }: { job: Job }): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  // Set here and not as a property, which any redraw would put back over what is being typed.
  useEffect(() => {
    if (field.current) field.current.value = String(settings.readoutRatio ?? '');
  }, [clip, settings.readoutRatio]);

  const periodMs = framePeriodMs(clip);
  const time = periodMs === undefined ? '' : `, or a time up to ${periodMs.toFixed(1)} ms`;
  const hint = `Give a ratio from 0 to 1, such as 0.8 or 80%${time}. Leave it empty to have it found.`;
  const take = (input: HTMLInputElement): void => {
    const readoutRatio = parseReadout(input.value, periodMs);
    input.setCustomValidity(Number.isNaN(readoutRatio) ? hint : '');
    if (input.reportValidity()) change({ readoutRatio });
  };
  return (
    <label class="field" title={hint}>
      <span>Readout</span>
      <input
        ref={field}
        type="text"
        placeholder="auto"
        autocomplete="off"
        onInput={(event) => event.currentTarget.setCustomValidity('')}
        onChange={(event) => take(event.currentTarget)}
      />
    </label>
  );
}
