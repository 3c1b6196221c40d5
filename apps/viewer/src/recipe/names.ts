import type { Clip } from '../job.ts';

/** The last part of a path. */
export function baseName(path: string): string {
  return path.split('/').findLast((part) => part !== '') ?? path;
}

/** The paths that stand for a clip, in the order in which the viewer read them. */
export function inputsOf({ argument, kind, name, frames }: Clip): string[] {
  if (kind === 'video') return [name];
  return argument === undefined ? frames.map((frame) => frame.name) : [argument];
}

/** What to call a clip in the page. */
export function titleOf(clip: Clip): string {
  const [first, ...others] = inputsOf(clip).map(baseName);
  return others.length === 0 ? first : `${first} and ${others.length} more`;
}

/** The name of a saved file: that of the input, as far as any file system takes it, and what was made of it. */
export function outputName(clip: Clip, format: 'jpeg' | 'png' | 'webp' | 'mp4'): string {
  const stem = baseName(inputsOf(clip)[0])
    .replace(/\.\w{2,4}$/, '')
    .replace(/[^\p{L}\p{M}\p{N}_]+/gu, '-')
    .replace(/^-|-$/g, '');
  const name = format === 'mp4' ? 'rectified.mp4' : `panorama.${format === 'jpeg' ? 'jpg' : format}`;
  return stem ? `${[...stem].slice(0, 50).join('')}-${name}` : name;
}
