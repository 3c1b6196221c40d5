import type { Clip } from '../job.ts';

const OUTPUTS = {
  jpeg: 'panorama.jpg',
  png: 'panorama.png',
  webp: 'panorama.webp',
  video: 'rectified.mp4',
  mask: 'mask.png',
  motion: 'motion.json',
  report: 'report',
};

/** The last part of a path. */
export function baseName(path: string): string {
  return path.split('/').findLast((part) => part !== '') ?? path;
}

/** The paths that stand for a clip, in the order in which the viewer read them. */
export function inputsOf({ argument, kind, name, frames }: Clip): string[] {
  if (kind === 'video') return [name];
  return argument === undefined ? frames.map((frame) => frame.name) : [argument];
}

/** The path of one of a clip's images. A browser gives those of a folder by their names alone. */
export function pathOfImage({ argument, server, frames }: Clip, index: number): string {
  return argument === undefined || server !== undefined ? frames[index].name : `${argument}/${frames[index].name}`;
}

/** What to call a clip in the page. */
export function titleOf(clip: Clip): string {
  const [first, ...others] = inputsOf(clip).map(baseName);
  return others.length === 0 ? first : `${first} and ${others.length} more`;
}

/** What to call a frame in the page: a photo by its name. */
export function nameOfFrame({ kind, frames }: Clip, index: number): string {
  return kind === 'video' ? `Frame ${index}` : baseName(frames[index].name);
}

/** The name of a saved file: that of the input, as far as any file system takes it, and what was made of it. */
export function outputName(clip: Clip, what: keyof typeof OUTPUTS): string {
  const stem = baseName(inputsOf(clip)[0])
    .replace(/\.\w{2,4}$/, '')
    .replace(/[^\p{L}\p{M}\p{N}_]+/gu, '-')
    .replace(/^-|-$/g, '');
  const name = OUTPUTS[what];
  return stem ? `${[...stem].slice(0, 50).join('')}-${name}` : name;
}
