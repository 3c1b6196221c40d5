import type { JSX } from 'preact';
import type { Job } from '../job.ts';
import { isSequence } from '../state/session.ts';
import { Filmstrip } from './filmstrip.tsx';
import { MotionPlot } from './motion-plot.tsx';
import { ReadoutFigure } from './readout-figure.tsx';

/** The clip along its length: the frames, and under them the camera's motion beside its readout. */
export function Timeline({ job }: { job: Job }): JSX.Element {
  const hasMotion = isSequence.value;
  return (
    <div class={hasMotion ? 'timeline with-motion' : 'timeline'}>
      <Filmstrip key={job.clip.id} job={job} />
      {hasMotion && (
        <>
          <MotionPlot frameCount={job.clip.frames.length} />
          <ReadoutFigure clip={job.clip} />
        </>
      )}
    </div>
  );
}
