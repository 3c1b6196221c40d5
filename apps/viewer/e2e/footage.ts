import { mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { toRgba, type RgbaPicture } from '@rollstitch/core';
import { readFrames, writeImages, writeVideo } from '@rollstitch/io';
import { simulateClip } from '@rollstitch/simulator';
import { firstValueFrom, from, lastValueFrom } from 'rxjs';

export const SWEEP_FRAMES = 24;

/** A new folder with `sweep.mp4`, `circle.mp4`, `photos/`, and two files that a browser cannot use. */
export async function makeFootage(): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'rollstitch-'));
  const at = (name: string) => join(folder, name);
  const size = { width: 480, height: 270 };
  const sweep = simulateClip({ ...size, motion: 'sweep', frameCount: SWEEP_FRAMES, turnDegrees: 56, shake: 1.5 });
  const circle = simulateClip({ ...size, motion: 'circle', frameCount: 72 });
  const photos = [0, 23, 12].map((index) => sweep.truth[index]);

  await lastValueFrom(from(sweep.frames).pipe(writeVideo(at('sweep.mp4'))));
  await lastValueFrom(from(circle.frames).pipe(writeVideo(at('circle.mp4'))));
  await lastValueFrom(from(photos).pipe(writeImages(at('photos'))));
  writeFileSync(at('photos/.DS_Store'), 'clutter');
  writeFileSync(at('broken.mp4'), 'These words are no video. '.repeat(100));
  writeFileSync(at('old.avi'), Buffer.concat([Buffer.from('RIFF\0\0\0\0AVI LIST'), Buffer.alloc(4096)]));
  symlinkSync(fileURLToPath(new URL('../../../node_modules', import.meta.url)), at('node_modules'), 'junction');
  return folder;
}

/** An image, or a video's first frame. */
export async function readPicture(path: string): Promise<RgbaPicture> {
  const done = new AbortController();
  const frame = await firstValueFrom(readFrames(path));
  return toRgba(await frame.load(done.signal).finally(() => done.abort()));
}
