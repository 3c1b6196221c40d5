import { writeVideo } from '@rollstitch/io';
import { simulateClip, type SimulateClipOptions } from '@rollstitch/simulator';
import { from, lastValueFrom } from 'rxjs';

/** Writes a small simulated video of 16 frames, 30 a second, and gives its truth. */
export async function writeClip(path: string, options: SimulateClipOptions = {}) {
  const clip = simulateClip({ width: 320, height: 180, frameCount: 16, readoutRatio: 0.8, shake: 2, ...options });
  await lastValueFrom(from(clip.frames).pipe(writeVideo(path)));
  return clip;
}
