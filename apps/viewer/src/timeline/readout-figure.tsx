import type { JSX } from 'preact';
import type { Clip } from '../job.ts';
import { framePeriodMs } from '../readout-text.ts';
import { analysis, result } from '../state/session.ts';

const SOURCES = { estimated: 'found', given: 'as given', assumed: 'assumed' };

/** The readout ratio that the footage shows, and how much the shutter bends it. */
export function ReadoutFigure({ clip }: { clip: Clip }): JSX.Element {
  const found = analysis.value;
  const used = result.value?.panorama.readout;
  // The paper's methods assume a ratio. What the footage shows is then told beside it.
  const readout = used && used.source !== 'assumed' ? used : (found?.readout ?? used);
  const periodMs = framePeriodMs(clip);
  const isOtherUsed = used && readout && used.ratio !== readout.ratio;
  return (
    <dl class="readout">
      <dt>Readout ratio{readout && `, ${SOURCES[readout.source]}`}</dt>
      <dd>
        <strong>{readout?.ratio.toFixed(2) ?? '–'}</strong>
        {readout && periodMs && ` ${(readout.ratio * periodMs).toFixed(1)} ms`}
      </dd>
      {isOtherUsed && <dd>The method assumes {used.ratio.toFixed(2)}</dd>}
      {found && <dd>Distortion up to {found.distortionPx.worst.toFixed(1)} px</dd>}
    </dl>
  );
}
