import type { Projection, Size } from '@rollstitch/core';

/** Files as they were dropped, chosen or served. */
export interface Source {
  readonly files: readonly File[];
  /** What stands for all the files on a command line, such as their folder. */
  readonly argument?: string;
  /** Whether the simulator made the file, so that it exists only in this page. */
  readonly isSample?: boolean;
}

/** A source whose headers have been read. The size is that of its first frame as displayed. */
export interface Clip extends Source, Size {
  readonly id: number;
  /** The video's name, or those of the images in short. */
  readonly name: string;
  readonly kind: 'video' | 'images';
  /** In seconds. */
  readonly framePeriod: number;
  readonly frames: readonly { readonly name: string; readonly time: number }[];
}

/** The frames from index `first` to index `last`, both included. */
export interface Stretch {
  readonly first: number;
  readonly last: number;
}

/** All that the user can change. Its stretch is the trim: the frames that are read. */
export interface Settings extends Stretch {
  readonly method: string;
  readonly projection: Projection['kind'] | 'auto';
  readonly readoutRatio?: number;
  readonly crop: boolean;
  readonly pin: readonly number[];
  readonly exclude: readonly number[];
}

/** One panorama to make. */
export interface Job {
  readonly clip: Clip;
  readonly settings: Settings;
  /** The part of the trim to draw, on the matches of the whole. Default: all of it. */
  readonly part?: Stretch;
}

/** The options that a job gives each stage of the library. Those at their default are undefined. */
export interface StageOptions {
  readonly read: { readonly from?: number; readonly to?: number };
  readonly arrange: {
    readonly method?: string;
    readonly projection?: Projection['kind'];
    readonly readoutRatio?: number;
    readonly pin?: readonly number[];
    readonly exclude?: readonly number[];
  };
  readonly stitch: { readonly crop?: false };
}

/** The job that a clip starts with. */
export function defaultJob(clip: Clip): Job {
  const last = clip.frames.length - 1;
  return { clip, settings: { method: 'auto', projection: 'auto', crop: true, first: 0, last, pin: [], exclude: [] } };
}

/** The same job with some settings changed. */
export function amend({ clip, settings }: Job, changes: Partial<Settings>): Job {
  return { clip, settings: { ...settings, ...changes } };
}

/** The workers run these options, the caches are keyed by them and the shown code spells them, so all agree. */
export function optionsOf({ clip, settings }: Job): StageOptions {
  const { method, projection, readoutRatio, crop, first, last, pin, exclude } = settings;
  const isVideo = clip.kind === 'video';
  const timeOf = (index: number): number => Number(clip.frames[index].time.toFixed(4));
  const withinTrim = (indices: readonly number[]): number[] | undefined => {
    const kept = indices.filter((index) => index >= first && index <= last).sort((a, b) => a - b);
    return kept.length > 0 ? kept : undefined;
  };
  return {
    read: {
      from: first === 0 ? undefined : isVideo ? timeOf(first) : first,
      // A video stops before `to`, and images stop at it.
      to: last === clip.frames.length - 1 ? undefined : isVideo ? timeOf(last + 1) : last,
    },
    arrange: {
      method: method === 'auto' ? undefined : method,
      projection: method === 'auto' && projection !== 'auto' ? projection : undefined,
      readoutRatio,
      pin: withinTrim(pin),
      exclude: withinTrim(exclude),
    },
    stitch: { crop: crop ? undefined : false },
  };
}

/** What a stage's result depends on: the clip, its own options and those of the stages before it. */
export function keyOf(job: Job, stage: keyof StageOptions): string {
  const { read, arrange, stitch } = optionsOf(job);
  const inputs = { read: [read], arrange: [read, arrange, job.part], stitch: [read, arrange, job.part, stitch] };
  return JSON.stringify([job.clip.id, inputs[stage]]);
}
