import { analyzeMotion, type Analysis } from '@rollstitch/pipeline';
import { from } from 'rxjs';
import { displayOf } from './pictures.ts';
import type { Task } from './task.ts';
import { pairsOf, type TrackedJob } from './tracks.ts';

/** The camera's motion and readout, with the velocities turned as the frames are displayed. */
export async function analyze(job: TrackedJob, task: Task): Promise<Analysis> {
  const pairs = await pairsOf(job, task);
  const { readoutRatio } = job.settings;
  const { value: analysis } = await task.complete(() => from(pairs).pipe(analyzeMotion({ readoutRatio })));
  const { forward } = displayOf(pairs[0].from).warp;
  const origin = forward({ x: 0, y: 0 });
  const frames = analysis.frames.map((frame) => {
    const { x, y } = forward(frame.velocity);
    return { ...frame, velocity: { ...frame.velocity, x: x - origin.x, y: y - origin.y } };
  });
  return { ...analysis, frames };
}
