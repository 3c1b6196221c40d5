// The stages whose results the page keeps. The layout between them is made of functions, and stays in the worker.
import { Cache } from '../cache.ts';
import { keyOf, type Job } from '../job.ts';
import type { Stitched, Tracks } from '../results.ts';
import type { TrackedJob } from '../worker/tracks.ts';
import { LANES, type Caller } from './lane.ts';

type Analysis = NonNullable<TrackedJob['analysis']>;

const trackings = new Cache<Tracks>(3);
const analyses = new Cache<Analysis>(3);
const panoramas = new Cache<Stitched>(4);

/** A job with its matches and the camera's motion. The video and every panorama are views of these. */
export async function studyOf({ clip, settings }: Job, caller: Caller): Promise<TrackedJob> {
  const job = { clip, settings };
  const tracks = await trackings.get(keyOf(job, 'track'), () => LANES.stitching.call('track', job, caller));
  if (!tracks.isSequence) return { ...job, tracks };
  const analyze = (): Promise<Analysis> => LANES.stitching.call('analyze', { ...job, tracks }, caller);
  return { ...job, tracks, analysis: await analyses.get(keyOf(job, 'analyze'), analyze) };
}

/** Takes in a study that was made before the page was reloaded. */
export function recall(study: TrackedJob): void {
  trackings.set(keyOf(study, 'track'), study.tracks);
  if (study.analysis) analyses.set(keyOf(study, 'analyze'), study.analysis);
}

/** A job's panorama. */
export function stitchedOf(job: TrackedJob & { readonly withPreview: boolean }, caller: Caller): Promise<Stitched> {
  return panoramas.get(keyOf(job, 'stitch'), () => LANES.stitching.call('stitchJob', job, caller));
}
