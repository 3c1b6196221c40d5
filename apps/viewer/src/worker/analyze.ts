import { analyzeMotion } from '@rollstitch/pipeline';
import { from } from 'rxjs';
import { optionsOf } from '../job.ts';
import { displayedStep } from './pictures.ts';
import type { Task } from './task.ts';
import { pairsOf, type TrackedJob } from './tracks.ts';

/** The camera's motion and readout, with the velocities turned as the frames are displayed. */
export async function analyze(job: TrackedJob, task: Task): Promise<NonNullable<TrackedJob['analysis']>> {
  const pairs = await pairsOf(job, task);
  task.begin('analysing');
  const { value: analysis, warnings } = await task.complete((reporting) =>
    from(pairs).pipe(analyzeMotion({ ...optionsOf(job).analyze, motion: job.tracks.motion, ...reporting })),
  );
  const frames = analysis.frames.map((frame) => ({
    ...frame,
    velocity: { ...frame.velocity, ...displayedStep(pairs[0].from, frame.velocity) },
  }));
  return { ...analysis, frames, warnings };
}
