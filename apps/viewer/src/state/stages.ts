// The stages whose results the page keeps. The layout between them is made of functions, and stays in the worker.
import { Cache } from '../cache.ts';
import { keyOf, type Job } from '../job.ts';
import type { Stitched, Tracks } from '../results.ts';
import type { TrackedJob } from '../worker/tracks.ts';
import { LANES, type Caller } from './lane.ts';

const tracks = new Cache<Tracks>(3);
const panoramas = new Cache<Stitched>(3);

/** A job with its matches, which depend on nothing but the clip and its trim. */
export async function trackedOf(job: Job, caller: Caller): Promise<TrackedJob> {
  return { ...job, tracks: await tracks.get(keyOf(job, 'read'), () => LANES.stitching.call('track', job, caller)) };
}

/** A job's panorama. */
export function stitchedOf(job: TrackedJob & { readonly withPreview: boolean }, caller: Caller): Promise<Stitched> {
  return panoramas.get(keyOf(job, 'stitch'), () => LANES.stitching.call('stitchJob', job, caller));
}
