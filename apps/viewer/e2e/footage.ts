import { copyFileSync, existsSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { toRgba, type RgbaPicture } from '@rollstitch/core';
import { readFrames, writeImages, writeVideo } from '@rollstitch/io';
import { simulateClip, type SimulateClipOptions } from '@rollstitch/simulator';
import { firstValueFrom, from, lastValueFrom } from 'rxjs';
import { makeHeic, makeVideo } from './phone-files.ts';

export const SWEEP_FRAMES = 24;
export const WALK_FRAMES = 16;

/** Where the footage is filmed, and where the commands and programs that the viewer shows are run. */
export const FOLDER = mkdtempSync(join(tmpdir(), 'rollstitch-'));
export const at = (name: string) => join(FOLDER, name);
symlinkSync(fileURLToPath(new URL('../../../node_modules', import.meta.url)), at('node_modules'), 'junction');

const SIZE = { width: 480, height: 270 };
const SMALL = { width: 320, height: 180 };
const video = (name: string, clip: SimulateClipOptions) =>
  lastValueFrom(from(simulateClip(clip).frames).pipe(writeVideo(at(name))));

const FOOTAGE: Record<string, (name: string) => unknown> = {
  'sweep.mp4': (name) =>
    video(name, { ...SIZE, motion: 'sweep', frameCount: SWEEP_FRAMES, turnDegrees: 56, shake: 1.5 }),
  'circle.mp4': (name) => video(name, { ...SIZE, motion: 'circle', frameCount: 72 }),
  'walk.mp4': (name) => video(name, { ...SMALL, motion: 'walk', frameCount: WALK_FRAMES, shake: 2 }),
  'old.avi': (name) => video(name, { ...SMALL, motion: 'sweep', frameCount: 8, turnDegrees: 25 }),
  'phone.mov': async (name) =>
    copyFileSync(
      await makeVideo(name, {
        codec: 'libx265',
        frameCount: 30,
        sound: { codec: 'aac' },
        options: { 'x265-params': 'log-level=none' },
      }),
      at(name),
    ),
  'a.heic': async (name) => copyFileSync(await makeHeic(), at(name)),
  'b.heic': async (name) => copyFileSync(await makeHeic(), at(name)),
  'broken.mp4': (name) => writeFileSync(at(name), 'These words are no video. '.repeat(100)),
  // Three photos of one side of the square, and two of the other.
  photos: async (name) => {
    const { truth } = simulateClip({ ...SIZE, motion: 'circle', frameCount: 16 });
    await lastValueFrom(from([0, 2, 1, 8, 9].map((index) => truth[index])).pipe(writeImages(at(name))));
    writeFileSync(at('photos/.DS_Store'), 'clutter');
  },
};

/** Makes those of the names that are footage, unless an earlier scenario has. */
export async function film(names: readonly string[]): Promise<void> {
  for (const name of names) if (!existsSync(at(name))) await FOOTAGE[name]?.(name);
}

/** An image, or a video's first frame. */
export async function readPicture(path: string): Promise<RgbaPicture> {
  const done = new AbortController();
  const frame = await firstValueFrom(readFrames(path));
  return toRgba(await frame.load(done.signal).finally(() => done.abort()));
}
