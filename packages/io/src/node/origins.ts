import { createOrigins } from '../shared/origins.ts';
import type { VideoFile } from './av/video-file.ts';

/** Where footage was read from. */
export interface Origin {
  /** All files of the input, also those outside `from` and `to`. An image's `index` is its position here. */
  readonly paths: readonly string[];
  readonly video?: VideoFile;
}

/** Stages pass `frame.footage` along, so the writers can find the sound, the tags and the files to keep safe. */
export const ORIGINS = createOrigins<Origin>();
