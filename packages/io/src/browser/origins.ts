import { createOrigins } from '../shared/origins.ts';
import type { VideoFile } from './video-file.ts';

/** Stages pass `frame.footage` along, so the encoder can find the video's sound and times. */
export const ORIGINS = createOrigins<VideoFile>();
