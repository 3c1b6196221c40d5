import type { Projection, Rect, Size } from '@rollstitch/core';
import type { ImageFormat } from '@rollstitch/io/browser';
import type { Stroke } from './mask.ts';

/** Files as they were dropped, chosen or served. */
export interface Source {
  readonly files: readonly File[];
  /** What stands for all the files on a command line, such as their folder. */
  readonly argument?: string;
  /** Whether the simulator made the file, so that it exists only in this page. */
  readonly isSample?: boolean;
  /** The address of the `rollstitch view` that was given these files, and can decode them. */
  readonly server?: string;
  /** The camera's motion as it was saved, to be used instead of an analysis. */
  readonly motionFile?: File;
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
  /** Whether the browser cannot decode the files, so that the pixels come from the server. */
  readonly needsServer?: boolean;
}

/** The frames from index `first` to index `last`, both included. */
export interface Stretch {
  readonly first: number;
  readonly last: number;
}

/** All that the user can change. Its stretch is the trim: the frames that are read. */
export interface Settings extends Stretch {
  readonly method: string;
  readonly readoutRatio?: number;
  readonly mask: readonly Stroke[];
  readonly stabilize: 'off' | 'smooth' | 'lock';
  /** That of `smooth`, from 0 to 1. */
  readonly strength: number;
  readonly projection: Projection['kind'] | 'auto';
  /** In degrees, as the library's options. */
  readonly level: number;
  readonly centre: { readonly yaw: number; readonly pitch: number };
  /** A rectangle is in shares of the whole canvas, so that it outlives small changes to that. */
  readonly crop: boolean | Rect;
  readonly removeMovers: boolean;
  readonly pin: readonly number[];
  readonly exclude: readonly number[];
  /** Of the saved panorama. See {@link formatOf} for the default. */
  readonly format?: ImageFormat;
  /** The most pixels along its longer side. */
  readonly maxSide?: number;
}

/** A clip, and what to make of it. */
export interface Job {
  readonly clip: Clip;
  readonly settings: Settings;
  /** The frames to draw, in rising order, where the method is not to choose them. */
  readonly drawn?: readonly number[];
}

/** The options that a job gives each stage of the library. Those at their default are undefined. */
export interface StageOptions {
  readonly read: { readonly from?: number; readonly to?: number };
  readonly track: { readonly mask?: readonly Stroke[]; readonly motion?: string };
  readonly analyze: { readonly readoutRatio?: number };
  readonly correct: { readonly method?: string; readonly stabilize?: number; readonly lock?: true };
  readonly arrange: {
    readonly method?: string;
    readonly projection?: Projection['kind'];
    readonly level?: number;
    readonly centre?: Settings['centre'];
    readonly pin?: readonly number[];
    readonly exclude?: readonly number[];
  };
  readonly stitch: { readonly crop?: false | Rect; readonly removeMovers?: true };
}

/** A step of the work whose result is kept. */
export type Stage = keyof StageOptions;

/** The stage whose result each one builds on. */
const STAGE_BEFORE: Readonly<Record<Stage, Stage | undefined>> = {
  read: undefined,
  track: 'read',
  analyze: 'track',
  correct: 'analyze',
  arrange: 'analyze',
  stitch: 'arrange',
};

/** The settings that belong to one panorama, as they start. */
export const FRESH_PANORAMA = { level: 0, centre: { yaw: 0, pitch: 0 }, crop: true, pin: [], exclude: [] } as const;

/** The job that a clip starts with. */
export function defaultJob(clip: Clip): Job {
  const footage = { first: 0, last: clip.frames.length - 1, method: 'auto', mask: [] };
  const video = { stabilize: 'off', strength: 0.5 } as const;
  return { clip, settings: { ...footage, ...video, projection: 'auto', removeMovers: false, ...FRESH_PANORAMA } };
}

/** An uncropped panorama is transparent round its edge, which a JPEG cannot be. */
export function formatOf({ format, crop }: Settings): ImageFormat {
  return format ?? (crop ? 'jpeg' : 'png');
}

/** The same job with some settings changed. */
export function amend({ clip, settings }: Job, changes: Partial<Settings>): Job {
  return { clip, settings: { ...settings, ...changes } };
}

/** The workers run these options, the caches are keyed by them and the shown code spells them, so all agree. */
export function optionsOf({ clip, settings }: Job): StageOptions {
  const { mask, readoutRatio, stabilize, strength, projection, level, centre, crop, first, last, pin, exclude } =
    settings;
  const isVideo = clip.kind === 'video';
  const method = settings.method === 'auto' ? undefined : settings.method;
  // The other methods work on the matches, which a motion file does not hold.
  const motion = method ? undefined : clip.motionFile?.name;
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
    track: { mask: mask.length > 0 ? mask : undefined, motion },
    analyze: { readoutRatio: motion === undefined ? readoutRatio : undefined },
    correct: {
      method,
      stabilize: !method && stabilize === 'smooth' ? strength : undefined,
      lock: !method && stabilize === 'lock' ? true : undefined,
    },
    arrange: {
      method,
      projection: projection === 'auto' ? undefined : projection,
      level: level || undefined,
      centre: centre.yaw || centre.pitch ? centre : undefined,
      pin: withinTrim(pin),
      exclude: withinTrim(exclude),
    },
    stitch: { crop: crop === true ? undefined : crop, removeMovers: settings.removeMovers || undefined },
  };
}

/** What a stage's result depends on: the clip, its own options and those of the stages before it. */
export function keyOf(job: Job, stage: Stage): string {
  const options = optionsOf(job);
  const upTo = (last?: Stage): unknown[] => (last ? [...upTo(STAGE_BEFORE[last]), options[last]] : []);
  return JSON.stringify([
    job.clip.id,
    stage,
    stage === 'arrange' || stage === 'stitch' ? job.drawn : null,
    ...upTo(stage),
  ]);
}

/** How much of a clip the table of methods is scored on. The command's defaults would keep a page waiting for minutes. */
export const RANKING_EFFORT = { maxPairs: 16, samples: 4 } as const;
