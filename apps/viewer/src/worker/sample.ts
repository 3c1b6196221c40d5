import { encodeVideo } from '@rollstitch/io/browser';
import { from } from 'rxjs';
import type { Source } from '../job.ts';
import { previewFrames } from './previews.ts';
import type { Task } from './task.ts';

/** A shaky sweep: wide enough to look around in, and narrow enough for every method to draw it whole. */
const SAMPLE = { motion: 'sweep', width: 1152, height: 864, frameCount: 36, turnDegrees: 60, shake: 1.5 } as const;

/** Films the simulator's town square into a real video file, which is then treated like any other. */
export async function renderSample(_request: undefined, task: Task): Promise<Source> {
  const { simulateClip } = await import('@rollstitch/simulator');
  const { value: video } = await task.complete(({ onProgress }) =>
    from(previewFrames(simulateClip(SAMPLE).frames, SAMPLE.frameCount, task)).pipe(
      encodeVideo({ onProgress: (progress) => onProgress({ ...progress, step: 'filming the sample' }) }),
    ),
  );
  return { files: [new File([video], 'sample.mp4', { type: video.type })], isSample: true };
}
